using System;
using System.Collections.Generic;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace VatsimSwim
{
    /// <summary>Any message of the stream. Only events that can be resumed have a Seq.</summary>
    public sealed class StreamMessage : EventArgs
    {
        [JsonProperty("type")] public string Type { get; set; }
        [JsonProperty("seq")] public long? Seq { get; set; }
        [JsonProperty("timestamp")] public DateTimeOffset? Timestamp { get; set; }
        [JsonProperty("data")] public JObject Data { get; set; }
    }

    /// <summary>Something that a flight did. A field that the event does not carry is null.</summary>
    public sealed class FlightEvent : EventArgs
    {
        [JsonProperty("callsign")] public string Callsign { get; set; }
        [JsonProperty("flight_uid")] public long FlightUid { get; set; }
        [JsonProperty("gufi")] public string Gufi { get; set; }
        [JsonProperty("dep")] public string Departure { get; set; }
        [JsonProperty("arr")] public string Arrival { get; set; }
        [JsonProperty("off_utc")] public DateTimeOffset? OffUtc { get; set; }
        [JsonProperty("in_utc")] public DateTimeOffset? InUtc { get; set; }
    }

    /// <summary>A traffic management program that was issued, revised or released.</summary>
    public sealed class TmiEvent : EventArgs
    {
        [JsonProperty("program_id")] public string ProgramId { get; set; }
        [JsonProperty("program_type")] public string ProgramType { get; set; }
        [JsonProperty("airport")] public string Airport { get; set; }
        [JsonProperty("start_time")] public DateTimeOffset? StartTime { get; set; }
        [JsonProperty("end_time")] public DateTimeOffset? EndTime { get; set; }
        [JsonProperty("reason")] public string Reason { get; set; }
    }

    /// <summary>Flights that moved. One cycle can take several batches.</summary>
    public sealed class PositionBatch : EventArgs
    {
        [JsonProperty("positions")] public List<Position> Positions { get; set; }
    }

    /// <summary>Where a flight is.</summary>
    public sealed class Position
    {
        [JsonProperty("callsign")] public string Callsign { get; set; }
        [JsonProperty("flight_uid")] public long FlightUid { get; set; }
        [JsonProperty("latitude")] public double Latitude { get; set; }
        [JsonProperty("longitude")] public double Longitude { get; set; }
        [JsonProperty("altitude_ft")] public int AltitudeFt { get; set; }
        [JsonProperty("groundspeed_kts")] public int GroundspeedKts { get; set; }
        [JsonProperty("heading_deg")] public int HeadingDeg { get; set; }
        [JsonProperty("vertical_rate_fpm")] public int VerticalRateFpm { get; set; }
        [JsonProperty("current_artcc")] public string CurrentArtcc { get; set; }
        [JsonProperty("dep")] public string Departure { get; set; }
        [JsonProperty("arr")] public string Arrival { get; set; }
        [JsonProperty("phase")] public string Phase { get; set; }
    }
}
