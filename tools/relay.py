"""A relay to a server on loopback that simulates a slow network, such as a student's to Binder."""

import asyncio
import contextlib
import threading
import time
from collections.abc import Iterator
from urllib.parse import urlsplit


class _Direction:
    """All connections share its bandwidth."""

    def __init__(self, delay: float, bits_per_second: float) -> None:
        self.delay, self.rate, self.free_at = delay, bits_per_second / 8, 0.0
        self.carried = 0  # bytes

    async def carry(self, source: asyncio.StreamReader, sink: asyncio.StreamWriter) -> None:
        under_way: asyncio.Queue[tuple[float, bytes]] = asyncio.Queue()

        async def deliver() -> None:
            while (piece := await under_way.get())[1]:
                await asyncio.sleep(piece[0] - time.monotonic())
                if not sink.is_closing():
                    sink.write(piece[1])
            sink.close()

        delivery = asyncio.create_task(deliver())
        with contextlib.suppress(ConnectionError):
            while data := await source.read(16_384):
                self.carried += len(data)
                self.free_at = max(self.free_at, time.monotonic()) + len(data) / self.rate
                under_way.put_nowait((self.free_at + self.delay, data))
                # A short queue, so that one long download does not shut out the others.
                await asyncio.sleep(self.free_at - time.monotonic() - 0.02)
        under_way.put_nowait((0, b""))
        await delivery


class Link:
    """It starts out fast, so that a page can load. Then call `slow_down`."""

    address: str  # the same one, by way of this link

    def __init__(self) -> None:
        self.up, self.down = _Direction(0, 1e12), _Direction(0, 1e12)

    def slow_down(self, round_trip: float = 0.1, bits_per_second: float = 10e6) -> None:
        for direction in (self.up, self.down):
            direction.delay, direction.rate = round_trip / 2, bits_per_second / 8


@contextlib.contextmanager
def relayed(address: str) -> Iterator[Link]:
    link, loop = Link(), asyncio.new_event_loop()
    sockets: list[asyncio.StreamWriter] = []

    async def connect(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        far = await asyncio.open_connection("127.0.0.1", urlsplit(address).port)
        sockets.extend([writer, far[1]])
        await asyncio.gather(link.up.carry(reader, far[1]), link.down.carry(far[0], writer))

    async def finish() -> None:
        listener.close()
        for socket in sockets:
            socket.transport.abort()
        await asyncio.gather(*asyncio.all_tasks() - {asyncio.current_task()})

    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    opening = asyncio.start_server(connect, "127.0.0.1", 0)
    listener = asyncio.run_coroutine_threadsafe(opening, loop).result()
    port = listener.sockets[0].getsockname()[1]
    link.address = urlsplit(address)._replace(netloc=f"127.0.0.1:{port}").geturl()
    try:
        yield link
    finally:
        asyncio.run_coroutine_threadsafe(finish(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()
