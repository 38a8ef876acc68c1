using System.Collections.Generic;
using Newtonsoft.Json;

namespace VatsimSwim
{
    /// <summary>An event must match every kind of filter that is set, and any one value of each.</summary>
    public sealed class Filters
    {
        [JsonProperty("airports")] public IEnumerable<string> Airports { get; set; }
        [JsonProperty("artccs")] public IEnumerable<string> Artccs { get; set; }
        [JsonProperty("callsign_prefix")] public IEnumerable<string> CallsignPrefix { get; set; }
        [JsonProperty("bbox")] public BoundingBox Bbox { get; set; }
    }

    /// <summary>In degrees.</summary>
    public sealed class BoundingBox
    {
        [JsonProperty("north")] public double North { get; set; }
        [JsonProperty("south")] public double South { get; set; }
        [JsonProperty("east")] public double East { get; set; }
        [JsonProperty("west")] public double West { get; set; }
    }
}
