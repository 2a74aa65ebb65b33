using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Numerics;
using System.Text.Json;

namespace Expp.Cli.Commands;

/// <summary>Makes flags that parse strictly, and say what they wanted. The default parser would read 1,5 as 15.</summary>
internal static class Flag
{
    public static Argument<string> File(string name, string description) => new(name) { Description = description };

    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string?> Text(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };

    public static Option<T?> Number<T>(string name, string valueName, string description, T least)
        where T : struct, INumber<T> =>
        new(name)
        {
            HelpName = valueName,
            Description = description,
            CustomParser = result =>
                T.TryParse(result.Tokens[0].Value, NumberStyles.Float, CultureInfo.InvariantCulture, out T value)
                && T.IsFinite(value)
                && value >= least
                    ? value
                    : Refuse<T?>(
                        result, name,
                        $"a {(typeof(T) == typeof(double) ? "" : "whole ")}number{(least.Equals(T.CreateSaturating(long.MinValue)) ? "" : $" of at least {least}")}"
                    ),
        };

    /// <summary>One of an enumeration's values, spelt in lower case with hyphens.</summary>
    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum => Choice(name, description, Enum.GetValues<T>());

    public static Option<T?> Choice<T>(string name, string description, T[] values) where T : struct, Enum
    {
        string words = string.Join('|', values.Select(value => Word<T>(value)));
        return new(name)
        {
            HelpName = words,
            Description = description,
            CustomParser = result =>
                values
                    .Cast<T?>()
                    .FirstOrDefault(value => Word(value).Equals(result.Tokens[0].Value, StringComparison.OrdinalIgnoreCase))
                ?? Refuse<T?>(result, name, $"one of {words}"),
        };
    }

    /// <summary>How a choice is spelt on the command line and in JSON. No choice means the first.</summary>
    public static string Word<T>(T? value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.GetValueOrDefault().ToString());

    public static Option<T> Required<T>(this Option<T> flag)
    {
        flag.Required = true;
        return flag;
    }

    public static T? Refuse<T>(ArgumentResult result, string name, string wanted)
    {
        result.AddError($"{name} takes {wanted}, not '{result.Tokens[0].Value}'.");
        return default;
    }
}
