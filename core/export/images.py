"""PNG images for Word reports, from one Kaleido browser that is kept between reports."""

import asyncio
import atexit
import threading
from collections.abc import Coroutine, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from choreographer.browsers import Chromium
from kaleido import Kaleido
from kaleido.errors import ChromeNotFoundError

from ..errors import InputError
from ..exhibit import Figure
from .paper import SCALE

_TIMEOUT_SECONDS = 60
_ADVICE = "Install Chrome or Chromium there, or set BROWSER_PATH to it. The HTML report needs neither."


class _OfflineChromium(Chromium):
    def get_cli(self) -> Sequence[str]:
        return [*super().get_cli(), "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]


class _KeptKaleido(Kaleido):
    async def _return_kaleido_tab(self, tab: Any) -> None:
        # Kaleido reloads Plotly after every chart, which takes longer than the chart. A failure closes the browser.
        await self.tabs_ready.put(tab)


class _Renderer:
    """Kaleido is asynchronous, so it lives on its own thread; viewers take turns."""

    def __init__(self) -> None:
        self._loop = asyncio.new_event_loop()
        self._browser: Kaleido | None = None
        threading.Thread(target=self._loop.run_forever, daemon=True).start()
        atexit.register(self.close)

    def _wait(self, work: Coroutine[Any, Any, Any]) -> Any:
        return asyncio.run_coroutine_threadsafe(asyncio.wait_for(work, _TIMEOUT_SECONDS), self._loop).result()

    async def _draw(self, figure: Figure) -> bytes:
        if self._browser is None:
            # Unless MathJax is turned off, Kaleido fetches it from the network.
            self._browser = _KeptKaleido(mathjax=False, browser_cls=_OfflineChromium)
            await self._browser.open()
        size = {name: figure["layout"][name] for name in ("width", "height")}
        return await self._browser.calc_fig(figure, opts={"format": "png", "scale": SCALE, **size})

    def png(self, figure: Figure) -> bytes:
        was_open = self._browser is not None
        try:
            return self._wait(self._draw(figure))
        except ChromeNotFoundError:
            self.close()
            raise InputError(f"Word reports need a browser on the computer that runs Shoalboard. {_ADVICE}") from None
        except Exception as error:
            self.close()
            if was_open:
                # The kept browser may have been ended since the last report.
                return self.png(figure)
            raise InputError(f"The browser could not draw a chart ({type(error).__name__}). {_ADVICE}") from None

    def close(self) -> None:
        browser, self._browser = self._browser, None
        if browser is not None:
            with suppress(Exception):
                self._wait(browser.close())


_turn = threading.Lock()
_renderer = cache(_Renderer)


def to_png(figure: Figure) -> bytes:
    with _turn:
        return _renderer().png(figure)
