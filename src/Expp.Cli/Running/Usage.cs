using System.CommandLine;
using System.CommandLine.Parsing;
using Expp.Cli.Commands;

namespace Expp.Cli.Running;

/// <summary>Turns the parser's complaints into one message.</summary>
internal static class Usage
{
    public static ProblemCommand Check(ParseResult parsed)
    {
        // The parser takes a misspelt flag for a file name, and then blames the real file.
        string? unknown = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens)
            .Select(token => token.Value).Concat(parsed.UnmatchedTokens).FirstOrDefault(word => word.Length > 1 && word[0] == '-');
        if (unknown is null && parsed.Errors.Count == 0)
            return (ProblemCommand)parsed.CommandResult.Command;
        string complaint = unknown is not null ? $"There is no flag {unknown}."
            : parsed.UnmatchedTokens.Count > 0 ? $"Did not expect '{parsed.UnmatchedTokens[0]}'."
            : parsed.Errors[0].SymbolResult is ArgumentResult { Parent: CommandResult, Tokens.Count: 0 } missing ? $"The argument {missing.Argument.Name} is missing."
            : parsed.Errors[0].Message;
        throw new UsageException($"{string.Join(' ', complaint.Split(['\n', '\r', '\t'], StringSplitOptions.RemoveEmptyEntries))} See '{Path(parsed.CommandResult)} --help'.");
    }

    private static string Path(CommandResult result) => result.Parent is CommandResult parent ? $"{Path(parent)} {result.Command.Name}" : "expp";
}
