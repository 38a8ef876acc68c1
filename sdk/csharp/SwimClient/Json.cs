using System.Globalization;
using System.IO;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace VatsimSwim
{
    /// <summary>JSON by settings of our own, whatever defaults the host program has set.</summary>
    internal static class Json
    {
        private static readonly JsonSerializer Serializer = JsonSerializer.Create(new JsonSerializerSettings
        {
            DateParseHandling = DateParseHandling.None,
            NullValueHandling = NullValueHandling.Ignore,
        });

        public static T Read<T>(string text) =>
            Serializer.Deserialize<T>(new JsonTextReader(new StringReader(text)));

        public static T Read<T>(JToken tree) => tree.ToObject<T>(Serializer);

        public static string Write(object value)
        {
            var text = new StringWriter(CultureInfo.InvariantCulture);
            Serializer.Serialize(text, value);
            return text.ToString();
        }

        /// <summary>Through text, so that times become ISO 8601 strings.</summary>
        public static JObject Tree(object value) => value == null ? new JObject() : Read<JObject>(Write(value));
    }
}
