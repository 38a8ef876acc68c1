using System;
using System.Diagnostics;
using System.Linq;
using System.Text;
using System.Text.RegularExpressions;
using System.Threading.Tasks;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using VatsimSwim;

static class Driver
{
    static readonly string Key = Environment.GetEnvironmentVariable("SWIM_API_KEY");
    static readonly SwimRestClient Rest = new SwimRestClient(Key) { MaxRetries = Setting("RETRIES") };
    static readonly SwimWebSocketClient Stream = new SwimWebSocketClient(Key)
    {
        ReconnectInterval = TimeSpan.FromMilliseconds(50),
        MaxReconnectInterval = TimeSpan.FromMilliseconds(200),
        PingInterval = TimeSpan.FromMilliseconds(Setting("PING_MS")),
    };

    static void Main() => Run().Wait();

    static async Task Run()
    {
        Console.OutputEncoding = new UTF8Encoding(false);
        Trace.Listeners.Add(new TextWriterTraceListener(Console.Error));
        Trace.AutoFlush = true;
        Stream.OnMessage += (sender, e) =>
        {
            if (e.Type == "subscribed" || e.Type == "pong") Say(e.Type, e.Data?["channels"]);
            if (new[] { "atc.", "atis.", "cdm.", "tmi.measure" }.Any(e.Type.StartsWith)) Say("news", e.Data);
        };
        Stream.OnDeparture += (sender, e) => Say("departed", new[] { e.Callsign, e.Departure, e.Arrival });
        Stream.OnTmiIssued += (sender, e) => Say("issued", new[] { e.ProgramId, e.ProgramType, e.Airport });
        Stream.OnPositions += (sender, e) =>
            Say("positions", e.Positions.Select(each => new object[] { each.Callsign, each.Latitude }));
        Stream.OnDisconnected += (sender, error) => Say("disconnected", error.Code);
        Stream.OnGap += (sender, since) => Say("gap", since);

        for (string text; (text = Console.ReadLine()) != null;)
        {
            var line = JArray.Parse(text);
            try
            {
                Say("reply", await Obey((string)line[0], line[1]));
            }
            catch (SwimException error)
            {
                Say("reply", Describe(error));
            }
        }
    }

    static async Task<object> Obey(string command, JToken argument)
    {
        var channels = argument["channels"]?.ToObject<string[]>();
        switch (command)
        {
            case "flights": return await Rest.GetFlightsAsync(argument);
            case "all_flights": return await Rest.GetAllFlightsAsync(argument);
            case "flight": return await Rest.GetFlightAsync(argument);
            case "positions": return await Rest.GetPositionsAsync(argument);
            case "programs": return await Rest.GetTmiProgramsAsync(argument);
            case "controlled": return await Rest.GetTmiControlledAsync(argument);
            case "ingest_flights": return await Rest.IngestFlightsAsync(argument["rows"]);
            case "ingest_tracks": return await Rest.IngestTracksAsync(argument["rows"]);
            case "last_seq": return Stream.LastSeq;
            case "subscribe":
                await Stream.SubscribeAsync(channels, argument.ToObject<Filters>(), (long?)argument["since"]);
                return null;
            case "unsubscribe":
                await Stream.UnsubscribeAsync(channels);
                return null;
            case "connect":
                await Stream.ConnectAsync();
                Report(Stream.Finished);
                return null;
            case "close":
                Stream.Dispose();
                return null;
            default: throw new ArgumentException(command);
        }
    }

    static void Report(Task finished) => finished.ContinueWith(task =>
        Say("finished", task.IsFaulted ? Describe((SwimException)task.Exception.InnerException) : null));

    static object Describe(SwimException error) => new
    {
        raised = Regex.Replace(error.GetType().Name, "^Swim(?!Exception)|Exception$", ""),
        code = error.Code,
        status = error.Status,
        retry_after = error.RetryAfter?.TotalSeconds,
    };

    static int Setting(string name) => int.Parse(Environment.GetEnvironmentVariable(name));

    static void Say(string kind, object value) => Console.WriteLine(JsonConvert.SerializeObject(new[] { kind, value }));
}
