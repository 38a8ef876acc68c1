using System;
using System.Text.RegularExpressions;

namespace VatsimSwim
{
    /// <summary>Where the hub is, and what a key looks like.</summary>
    internal static class Hub
    {
        public const string ApiRoot = "/api/swim/v1";
        private const string DefaultUrl = "http://127.0.0.1:8000";
        private static readonly Regex Address = new Regex(
            @"^(?:http|ws)(s?://[^\s?#]+?)(?:" + ApiRoot + "(?:/ws)?)?/*$", RegexOptions.IgnoreCase);

        /// <summary>The API's root, from the address of the site, of the API or of the stream.</summary>
        public static string ApiUrl(string url, string scheme)
        {
            var given = string.IsNullOrEmpty(url) ? Environment.GetEnvironmentVariable("SWIM_URL") : url;
            var match = Address.Match(string.IsNullOrEmpty(given) ? DefaultUrl : given.Trim());
            if (!match.Success)
                throw new ArgumentException($"The hub's address must look like {DefaultUrl}, with no query");
            return scheme + match.Groups[1].Value + ApiRoot;
        }

        public static string Authorization(string apiKey)
        {
            if (apiKey == null || !Regex.IsMatch(apiKey.Trim(), "^[!-~]+$"))
                throw new ArgumentException("The API key is empty, or has characters that no key has");
            return "Bearer " + apiKey.Trim();
        }
    }
}
