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
            .Select(token => token.Value).Concat(parsed.UnmatchedTokens).FirstOrDefault(word => word is ['-', _, ..]);
        if (unknown is null && parsed.Errors.Count == 0)
            return (ProblemCommand)parsed.CommandResult.Command;
        string[] lines = Complaint(parsed, unknown).Split(['\n', '\r', '\t'], StringSplitOptions.RemoveEmptyEntries);
        throw new UsageException($"{string.Join(' ', lines)} See '{Path(parsed.CommandResult)} --help'.");
    }

    private static string Complaint(ParseResult parsed, string? unknownFlag)
    {
        Command command = parsed.CommandResult.Command;
        if (command.Subcommands.Count > 0 && parsed.UnmatchedTokens is [[not '-', ..] name, ..])
            return $"There is no command '{name}'.{Suggestion(name, command.Subcommands)}";
        if (unknownFlag is not null)
            return $"There is no flag {unknownFlag}.{Suggestion(unknownFlag.Split('=')[0], command.Options)}";
        if (parsed.UnmatchedTokens is [string extra, ..])
            return $"Did not expect '{extra}'. Lists take commas and no spaces, and a name with spaces needs quotes.";
        return parsed.Errors[0].SymbolResult switch
        {
            ArgumentResult { Parent: CommandResult, Tokens.Count: 0 } missing =>
                $"The argument {missing.Argument.Name} is missing.",
            OptionResult { IdentifierTokenCount: > 1 } flag => $"Give {flag.Option.Name} once.",
            OptionResult { Tokens.Count: 0, Implicit: false } flag =>
                $"{flag.Option.Name} needs a value: {flag.Option.HelpName}.",
            _ => parsed.Errors[0].Message,
        };
    }

    /// <summary>The known word that differs by a slip or two, or that starts as this one does.</summary>
    private static string Suggestion(string typed, IEnumerable<Symbol> known)
    {
        string word = typed.TrimStart('-').ToLowerInvariant();
        bool IsClose(string name) => Slips(word, name) <= Math.Min(2, word.Length / 3)
            || (word.Length > 2 && name.StartsWith(word, StringComparison.Ordinal));
        string? closest = known.Select(symbol => symbol.Name).Where(name => IsClose(name.TrimStart('-')))
            .MinBy(name => Slips(word, name.TrimStart('-')));
        return closest is null ? "" : $" Did you mean {closest}?";
    }

    /// <summary>Levenshtein's distance.</summary>
    private static int Slips(string first, string second)
    {
        int[] row = [.. Enumerable.Range(0, second.Length + 1)];
        foreach (char letter in first)
        {
            for (int index = 1, diagonal = row[0]++; index < row.Length; index++)
            {
                int replaced = diagonal + (letter == second[index - 1] ? 0 : 1);
                (diagonal, row[index]) = (row[index], Math.Min(replaced, Math.Min(row[index], row[index - 1]) + 1));
            }
        }
        return row[^1];
    }

    private static string Path(CommandResult result) =>
        result.Parent is CommandResult parent ? $"{Path(parent)} {result.Command.Name}" : "expp";
}
