using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading.Tasks;
using Newtonsoft.Json.Linq;

namespace VatsimSwim
{
    /// <summary>What the hub must be told again after a reconnect, and the connection to tell of changes.</summary>
    internal sealed class Subscription
    {
        private readonly object gate = new object();
        private readonly HashSet<string> channels = new HashSet<string>();
        private readonly JObject filters = new JObject();
        private Connection connection;
        private long? lastSeq;
        private bool isResuming;

        public long? LastSeq
        {
            get { lock (gate) return lastSeq; }
        }

        public Task Add(IEnumerable<string> names, Filters more, long? since)
        {
            lock (gate)
            {
                channels.UnionWith(names);
                foreach (var filter in Json.Tree(more)) filters[filter.Key] = filter.Value;
                lastSeq = since ?? lastSeq;
                isResuming |= since.HasValue;
                return Send(new { action = "subscribe", channels, filters, since });
            }
        }

        public Task Remove(string[] names)
        {
            lock (gate)
            {
                var part = names.FirstOrDefault(name => channels.Except(names).Contains(Family(name)));
                if (part != null)
                    throw new ArgumentException($"{part} is part of {Family(part)}: unsubscribe from that");
                channels.RemoveWhere(each => names.Length == 0 || names.Contains(each) || names.Contains(Family(each)));
                if (channels.Count == 0) filters.RemoveAll();
                return Send(new { action = "unsubscribe", channels = names });
            }
        }

        /// <summary>seq is the hub's newest event, where a first connection starts.</summary>
        public void Restore(Connection accepted, long seq)
        {
            lock (gate)
            {
                connection = accepted;
                lastSeq = lastSeq ?? seq;
                if (channels.Count > 0) Add(Enumerable.Empty<string>(), null, lastSeq);
            }
        }

        /// <summary>
        /// Pongs and heartbeats tell the place too, so a quiet channel does not fall behind.
        /// Until the hub has answered since, they speak of the present, not of what is owed.
        /// </summary>
        public void Advance(StreamMessage message)
        {
            lock (gate)
            {
                if (message.Data["recovered"] != null) isResuming = false;
                if (!isResuming) lastSeq = message.Seq ?? (long?)message.Data["seq"] ?? lastSeq;
            }
        }

        private static string Family(string type) => type.Split('.')[0] + ".*";

        private Task Send(object request) => connection?.SendAsync(request) ?? Task.CompletedTask;
    }
}
