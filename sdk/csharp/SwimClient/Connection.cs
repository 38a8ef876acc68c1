using System;
using System.IO;
using System.Net.WebSockets;
using System.Text;
using System.Threading;
using System.Threading.Tasks;

namespace VatsimSwim
{
    /// <summary>One socket, which pings when the hub is silent and gives up when it stays so.</summary>
    internal sealed class Connection : IDisposable
    {
        private static readonly TimeSpan OpenTimeout = TimeSpan.FromSeconds(10);

        private readonly ClientWebSocket socket = new ClientWebSocket();
        private readonly SemaphoreSlim sending = new SemaphoreSlim(1);
        private readonly byte[] buffer = new byte[16 * 1024];
        private readonly TimeSpan pingInterval;
        private readonly CancellationToken closing;

        public Connection(TimeSpan pingInterval, CancellationToken closing)
        {
            this.pingInterval = pingInterval;
            this.closing = closing;
        }

        public void Open(Uri url, string authorization)
        {
            socket.Options.SetRequestHeader("Authorization", authorization);
            if (!Ends(socket.ConnectAsync(url, closing), OpenTimeout))
                throw new SwimTransportException("it does not answer");
        }

        public StreamMessage Receive()
        {
            var next = ReceiveAsync();
            if (!Ends(next, pingInterval))
            {
                SendAsync(new { action = "ping" });
                if (!Ends(next, pingInterval)) throw new SwimTransportException("it does not answer");
            }
            return next.Result;
        }

        public Task SendAsync(object request) => SendTextAsync(Json.Write(request));

        public void Dispose() => socket.Dispose();

        private async Task SendTextAsync(string text)
        {
            await sending.WaitAsync().ConfigureAwait(false);
            try
            {
                var bytes = new ArraySegment<byte>(Encoding.UTF8.GetBytes(text));
                await socket.SendAsync(bytes, WebSocketMessageType.Text, true, closing).ConfigureAwait(false);
            }
            catch (Exception)
            {
                // The reader meets the same failure, and the next connection is told everything again.
            }
            finally
            {
                sending.Release();
            }
        }

        private async Task<StreamMessage> ReceiveAsync()
        {
            var text = new MemoryStream();
            WebSocketReceiveResult part;
            do
            {
                part = await socket.ReceiveAsync(new ArraySegment<byte>(buffer), closing).ConfigureAwait(false);
                if (part.MessageType == WebSocketMessageType.Close)
                    throw new IOException($"closed with code {(int?)part.CloseStatus}");
                text.Write(buffer, 0, part.Count);
            } while (!part.EndOfMessage);
            return Json.Read<StreamMessage>(Encoding.UTF8.GetString(text.ToArray()));
        }

        private bool Ends(Task task, TimeSpan limit)
        {
            try
            {
                return task.Wait((int)limit.TotalMilliseconds, closing);
            }
            catch (AggregateException error)
            {
                throw new SwimTransportException(error.GetBaseException().Message, error.InnerException);
            }
        }
    }
}
