namespace Expp.Formats;

/// <summary>A file is missing, damaged, ambiguous or too large. The message names the file, the place and the remedy.</summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the exception with a message for the user.</summary>
    public InputException(string message, Exception? innerException = null) : base(message, innerException)
    {
    }
}
