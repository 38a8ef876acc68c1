using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.Threading;
using System.Threading.Tasks;

namespace VatsimSwim
{
    /// <summary>
    /// The event stream. It reconnects by itself, and resumes after the last event it saw.
    /// Handlers run one at a time on the stream's thread, which keeps the process alive until Dispose.
    /// </summary>
    public sealed class SwimWebSocketClient : IDisposable
    {
        private readonly Subscription subscription = new Subscription();
        private readonly CancellationTokenSource closing = new CancellationTokenSource();
        private readonly TaskCompletionSource<bool> accepted = NewSignal();
        private readonly TaskCompletionSource<bool> finished = NewSignal();
        private readonly Random random = new Random(Guid.NewGuid().GetHashCode());
        private readonly string authorization;
        private readonly Uri url;
        private int starts;
        private int failures;

        /// <summary>With no url, for the hub at SWIM_URL, or else on this computer.</summary>
        public SwimWebSocketClient(string apiKey, string url = null)
        {
            authorization = Hub.Authorization(apiKey);
            this.url = new Uri(Hub.ApiUrl(url, "ws") + "/ws");
        }

        /// <summary>Every message, those that have an event of their own included.</summary>
        public event EventHandler<StreamMessage> OnMessage;
        public event EventHandler<FlightEvent> OnDeparture;
        public event EventHandler<FlightEvent> OnArrival;
        public event EventHandler<PositionBatch> OnPositions;
        public event EventHandler<TmiEvent> OnTmiIssued;
        public event EventHandler<TmiEvent> OnTmiReleased;

        /// <summary>The connection was lost or refused, and will be tried again.</summary>
        public event EventHandler<SwimException> OnDisconnected;

        /// <summary>The hub no longer had the events after the given seq: read the state again.</summary>
        public event EventHandler<long> OnGap;

        public bool Reconnect { get; set; } = true;
        public TimeSpan ReconnectInterval { get; set; } = TimeSpan.FromSeconds(5);
        public TimeSpan MaxReconnectInterval { get; set; } = TimeSpan.FromSeconds(60);
        public TimeSpan PingInterval { get; set; } = TimeSpan.FromSeconds(30);

        /// <summary>Store it, and give it to SubscribeAsync as since to resume in another process.</summary>
        public long? LastSeq => subscription.LastSeq;

        /// <summary>Completes after Dispose, and fails when the key or a subscription is refused.</summary>
        public Task Finished => finished.Task;

        /// <summary>Channels add up. A filter applies to all of them, and replaces the last of its kind.</summary>
        public Task SubscribeAsync(IEnumerable<string> channels, Filters filters = null, long? since = null) =>
            subscription.Add(channels, filters, since);

        /// <summary>With no channels, from all.</summary>
        public Task UnsubscribeAsync(params string[] channels) => subscription.Remove(channels);

        /// <summary>Starts the stream, and completes when the hub has accepted the key. A client starts once.</summary>
        public Task ConnectAsync()
        {
            if (Interlocked.Increment(ref starts) == 1) new Thread(Run) { Name = "swim-stream" }.Start();
            return Task.WhenAny(accepted.Task, finished.Task).Unwrap();
        }

        public void Dispose() => closing.Cancel();

        private static TaskCompletionSource<bool> NewSignal() =>
            new TaskCompletionSource<bool>(TaskCreationOptions.RunContinuationsAsynchronously);

        private void Run()
        {
            try
            {
                while (!closing.IsCancellationRequested)
                {
                    try
                    {
                        Listen();
                    }
                    catch (Exception) when (closing.IsCancellationRequested)
                    {
                        break;
                    }
                    catch (SwimException error) when (
                        Reconnect && !(error is SwimAuthException || error is SwimInvalidRequestException))
                    {
                        BackOff(error);
                    }
                }
                finished.SetResult(true);
            }
            catch (Exception error)
            {
                Trace.TraceError("The VATSWIM stream has ended: {0}", error);
                finished.SetException(error);
            }
        }

        private void BackOff(SwimException error)
        {
            var delay = ReconnectInterval.TotalSeconds * Math.Pow(2, Math.Min(failures++, 30));
            // Spread out, so that a hub that restarts is not met by all its clients at once.
            var seconds = Math.Min(delay, MaxReconnectInterval.TotalSeconds) * (0.5 + random.NextDouble() / 2);
            Raise(OnDisconnected, () => error);
            closing.Token.WaitHandle.WaitOne(TimeSpan.FromSeconds(seconds));
        }

        private void Listen()
        {
            using (var connection = new Connection(PingInterval, closing.Token))
            {
                connection.Open(url, authorization);
                while (!closing.IsCancellationRequested) Handle(connection, connection.Receive());
            }
        }

        private void Handle(Connection connection, StreamMessage message)
        {
            var data = message.Data;
            var since = LastSeq;
            if (message.Type == "connected")
            {
                failures = 0;
                subscription.Restore(connection, (long)data["seq"]);
                accepted.TrySetResult(true);
            }
            else
            {
                subscription.Advance(message);
            }
            if ((bool?)data["recovered"] == false) Raise(OnGap, () => since.Value);

            Raise(OnMessage, () => message);
            switch (message.Type)
            {
                case "flight.departed": Raise(OnDeparture, () => Json.Read<FlightEvent>(data)); break;
                case "flight.arrived": Raise(OnArrival, () => Json.Read<FlightEvent>(data)); break;
                case "flight.positions": Raise(OnPositions, () => Json.Read<PositionBatch>(data)); break;
                case "tmi.issued": Raise(OnTmiIssued, () => Json.Read<TmiEvent>(data)); break;
                case "tmi.released": Raise(OnTmiReleased, () => Json.Read<TmiEvent>(data)); break;
                case "error": throw SwimException.OfStream((string)data["code"], (string)data["message"]);
            }
        }

        /// <summary>One handler's failure stops neither the others nor the stream.</summary>
        private void Raise<T>(EventHandler<T> handlers, Func<T> argument)
        {
            if (handlers == null) return;
            foreach (EventHandler<T> handler in handlers.GetInvocationList())
            {
                try
                {
                    handler(this, argument());
                }
                catch (Exception error)
                {
                    Trace.TraceError("A VATSWIM handler failed: {0}", error);
                }
            }
        }
    }
}
