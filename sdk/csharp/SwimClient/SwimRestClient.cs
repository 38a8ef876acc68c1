using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.IO;
using System.Linq;
using System.Net;
using System.Net.Http;
using System.Text;
using System.Threading;
using System.Threading.Tasks;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace VatsimSwim
{
    /// <summary>
    /// Queries and rows are anonymous objects or dictionaries with the API's names, and replies are its JSON.
    /// </summary>
    public sealed class SwimRestClient : IDisposable
    {
        private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(120);

        private readonly HttpClient http;
        private readonly string url;

        /// <summary>With no url, for the hub at SWIM_URL, or else on this computer.</summary>
        public SwimRestClient(string apiKey, string url = null)
        {
            this.url = Hub.ApiUrl(url, "http");
            // Followed, a redirect would turn a push into a GET.
            var handler = new HttpClientHandler
            {
                AllowAutoRedirect = false,
                AutomaticDecompression = DecompressionMethods.GZip,
            };
            http = new HttpClient(handler) { Timeout = TimeSpan.FromSeconds(30) };
            http.DefaultRequestHeaders.TryAddWithoutValidation("Authorization", Hub.Authorization(apiKey));
        }

        public TimeSpan Timeout
        {
            get { return http.Timeout; }
            set { http.Timeout = value; }
        }

        /// <summary>How often a 429 or 503 is sent again after its Retry-After.</summary>
        public int MaxRetries { get; set; } = 3;

        public Task<JObject> GetFlightsAsync(object query = null, CancellationToken cancel = default) =>
            GetAsync("/flights", query, cancel);

        /// <summary>Each flight of every page, once, even if the list shifts between pages.</summary>
        public async Task<IReadOnlyList<JObject>> GetAllFlightsAsync(
            object query = null, CancellationToken cancel = default)
        {
            var paged = Json.Tree(query);
            paged["per_page"] = paged["per_page"] ?? 1000;
            var flights = new List<JObject>();
            var seen = new HashSet<long>();
            while (true)
            {
                var reply = await GetFlightsAsync(paged, cancel).ConfigureAwait(false);
                flights.AddRange(reply["data"].Cast<JObject>()
                    .Where(flight => seen.Add((long)flight["flight_uid"])));
                if (!(bool)reply["pagination"]["has_more"]) return flights;
                // An order that changes has no cursor.
                var cursor = (string)reply["pagination"]["next_cursor"];
                paged.Remove("page");
                if (cursor == null) paged["page"] = (int)reply["pagination"]["page"] + 1;
                else paged["cursor"] = cursor;
            }
        }

        /// <summary>By gufi, flight_uid, flight_key or callsign.</summary>
        public Task<JObject> GetFlightAsync(object query, CancellationToken cancel = default) =>
            GetAsync("/flight", query, cancel);

        public Task<JObject> GetPositionsAsync(object query = null, CancellationToken cancel = default) =>
            GetAsync("/positions", query, cancel);

        public Task<JObject> GetTmiProgramsAsync(object query = null, CancellationToken cancel = default) =>
            GetAsync("/tmi/programs", query, cancel);

        public Task<JObject> GetTmiControlledAsync(object query = null, CancellationToken cancel = default) =>
            GetAsync("/tmi/controlled", query, cancel);

        /// <summary>A bad row throws nothing: it is listed in the reply's error_details.</summary>
        public Task<JObject> IngestFlightsAsync(IEnumerable<object> flights, CancellationToken cancel = default) =>
            PostAsync("/ingest/adl", new { flights }, cancel);

        public Task<JObject> IngestTracksAsync(IEnumerable<object> tracks, CancellationToken cancel = default) =>
            PostAsync("/ingest/track", new { tracks }, cancel);

        /// <summary>Any other JSON route. Its path may start with the API's root.</summary>
        public Task<JObject> GetAsync(string path, object query = null, CancellationToken cancel = default)
        {
            var pairs = Json.Tree(query).Properties()
                .Where(pair => pair.Value.Type != JTokenType.Null)
                .Select(pair => $"{Uri.EscapeDataString(pair.Name)}={Uri.EscapeDataString(QueryText(pair.Value))}");
            var text = string.Join("&", pairs);
            return SendAsync(text == "" ? path : $"{path}?{text}", null, cancel);
        }

        public Task<JObject> PostAsync(string path, object body, CancellationToken cancel = default) =>
            SendAsync(path, Json.Write(body), cancel);

        public void Dispose() => http.Dispose();

        private async Task<JObject> SendAsync(string path, string body, CancellationToken cancel)
        {
            var hasRoot = path.StartsWith(Hub.ApiRoot, StringComparison.Ordinal);
            var address = url + (hasRoot ? path.Substring(Hub.ApiRoot.Length) : path);
            for (var retries = 0; ; retries++)
            {
                TimeSpan wait;
                try
                {
                    return await ExchangeAsync(address, body, cancel).ConfigureAwait(false);
                }
                catch (SwimException error) when (
                    (error.Status == 429 || error.Status == 503) && error.RetryAfter <= MaxWait && retries < MaxRetries)
                {
                    wait = error.RetryAfter.Value;
                }
                await Task.Delay(wait, cancel).ConfigureAwait(false);
            }
        }

        private async Task<JObject> ExchangeAsync(string address, string body, CancellationToken cancel)
        {
            var request = new HttpRequestMessage(body == null ? HttpMethod.Get : HttpMethod.Post, address);
            if (body != null) request.Content = new StringContent(body, Encoding.UTF8, "application/json");
            try
            {
                using (request)
                using (var response = await http.SendAsync(request, cancel).ConfigureAwait(false))
                    return Read(response, await response.Content.ReadAsStringAsync().ConfigureAwait(false));
            }
            catch (Exception error) when (
                error is HttpRequestException || error is IOException || error is WebException
                || (error is OperationCanceledException && !cancel.IsCancellationRequested))
            {
                throw new SwimTransportException(error.GetBaseException().Message, error);
            }
        }

        private static JObject Read(HttpResponseMessage response, string text)
        {
            var body = Parse(text);
            if (response.Headers.TryGetValues("X-SWIM-Warning", out var warnings))
                Trace.TraceWarning("The VATSWIM hub warns: {0}", string.Join(",", warnings));
            if (body != null && response.IsSuccessStatusCode) return body;
            var status = (int)response.StatusCode;
            var error = body?["error"] as JObject;
            throw SwimException.OfReply(
                status,
                (string)error?["code"] ?? "UNEXPECTED_REPLY",
                (string)error?["message"] ?? $"The reply (HTTP {status}) is not the hub's JSON",
                response.Headers.RetryAfter?.Delta);
        }

        private static JObject Parse(string text)
        {
            try
            {
                return Json.Read<JToken>(text) as JObject;
            }
            catch (JsonException)
            {
                return null;
            }
        }

        private static string QueryText(JToken value) =>
            value is JArray ? string.Join(",", value.Select(QueryText))
            : value.Type == JTokenType.String ? (string)value
            : value.ToString(Formatting.None);
    }
}
