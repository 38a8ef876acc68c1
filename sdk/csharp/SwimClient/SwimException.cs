using System;

namespace VatsimSwim
{
    /// <summary>Any failure that the clients report.</summary>
    public class SwimException : Exception
    {
        internal SwimException(string code, string message, Exception cause = null)
            : base($"{code}: {message}", cause)
        {
            Code = code;
        }

        /// <summary>The hub's code, such as NOT_FOUND.</summary>
        public string Code { get; }

        /// <summary>The HTTP status, or null outside HTTP.</summary>
        public int? Status { get; private set; }

        public TimeSpan? RetryAfter { get; private set; }

        internal static SwimException OfReply(int status, string code, string message, TimeSpan? retryAfter)
        {
            SwimException error;
            if (status == 400 || status == 413) error = new SwimInvalidRequestException(code, message);
            else if (status == 401 || status == 403) error = new SwimAuthException(code, message);
            else if (status == 404) error = new SwimNotFoundException(code, message);
            else if (status == 429) error = new SwimRateLimitException(code, message);
            else error = new SwimException(code, message);
            error.Status = status;
            error.RetryAfter = retryAfter;
            return error;
        }

        internal static SwimException OfStream(string code, string message)
        {
            switch (code)
            {
                case "AUTH_FAILED":
                    return new SwimAuthException(code, message);
                case "CONNECTION_LIMIT":
                case "RATE_LIMITED":
                    return new SwimRateLimitException(code, message);
                case "INVALID_CHANNEL":
                case "INVALID_FILTER":
                case "INVALID_SUBSCRIBE":
                case "MESSAGE_TOO_LARGE":
                    return new SwimInvalidRequestException(code, message);
                default:
                    return new SwimException(code, message);
            }
        }
    }

    /// <summary>The key was refused, or may not do this.</summary>
    public sealed class SwimAuthException : SwimException
    {
        internal SwimAuthException(string code, string message) : base(code, message) { }
    }

    /// <summary>A parameter, body, channel or filter was refused.</summary>
    public sealed class SwimInvalidRequestException : SwimException
    {
        internal SwimInvalidRequestException(string code, string message) : base(code, message) { }
    }

    /// <summary>There is no such flight or route.</summary>
    public sealed class SwimNotFoundException : SwimException
    {
        internal SwimNotFoundException(string code, string message) : base(code, message) { }
    }

    /// <summary>Too many requests, messages or connections.</summary>
    public sealed class SwimRateLimitException : SwimException
    {
        internal SwimRateLimitException(string code, string message) : base(code, message) { }
    }

    /// <summary>The hub could not be reached, or the connection was lost.</summary>
    public sealed class SwimTransportException : SwimException
    {
        internal SwimTransportException(string reason, Exception cause = null)
            : base("CONNECTION_FAILED", $"No connection to the hub: {reason}", cause) { }
    }
}
