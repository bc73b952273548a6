"""Headless Chromium, driven by its DevTools protocol over a pair of pipes."""

import base64
import json
import os
import select
import shutil
import subprocess
import time

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PATIENCE = 90
FLAGS = """--headless --no-sandbox --disable-gpu --disable-dev-shm-usage --remote-debugging-pipe
    --no-first-run --disable-background-networking --disable-component-update --disable-sync
    --no-proxy-server"""


class Browser:
    """One tab. No host name resolves in it. ``problems`` and ``requests`` are the page's."""

    def __init__(self, profile):
        # The browser takes commands on descriptor 3 and answers on 4.
        self._process = subprocess.Popen(
            [
                *("sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", CHROMIUM),
                *FLAGS.split(),
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                f"--user-data-dir={profile}",
                "about:blank",
            ],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self._unread, self._sent, self._tab = b"", 0, {}
        self.problems, self.requests = [], []
        target = self.call("Target.createTarget", url="about:blank")
        self._tab = self.call("Target.attachToTarget", **target, flatten=True)
        for domain in ("Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def close(self):
        # It ends when its pipe does.
        self._process.communicate(timeout=PATIENCE)

    def call(self, method, **params):
        self._sent += 1
        command = {"id": self._sent, "method": method, "params": params, **self._tab}
        self._process.stdin.write(json.dumps(command).encode() + b"\0")
        self._process.stdin.flush()
        while (message := self._receive()).get("id") != self._sent:
            event, details = message.get("method"), message.get("params", {})
            if event == "Network.requestWillBeSent":
                if not (url := details["request"]["url"]).startswith(("data:", "blob:")):
                    self.requests.append(url)
            elif event in ("Runtime.exceptionThrown", "Log.entryAdded") or (
                event == "Runtime.consoleAPICalled" and details["type"] in ("error", "warning")
            ):
                self.problems.append(details)
        assert "result" in message, message
        return message["result"]

    def _receive(self):
        pipe = self._process.stdout.fileno()
        while b"\0" not in self._unread:
            assert select.select([pipe], [], [], PATIENCE)[0], "the browser does not answer"
            more = os.read(pipe, 1 << 20)
            assert more, "the browser has ended"
            self._unread += more
        message, _, self._unread = self._unread.partition(b"\0")
        return json.loads(message)

    def run(self, script):
        reply = self.call(
            "Runtime.evaluate", expression=script, returnByValue=True, awaitPromise=True
        )
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not self.run(condition):
            assert not self.problems, self.problems
            assert time.monotonic() < deadline, condition
            time.sleep(0.05)

    def settle(self):
        self.run("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def resize(self, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.call("Emulation.setDeviceMetricsOverride", **size)

    def open(self, page):
        url = page if isinstance(page, str) else page.as_uri()
        # The last page may still be asking for tiles, of a server that has gone.
        self.call("Page.navigate", url="about:blank")
        while self.run("location.href") != "about:blank":
            time.sleep(0.05)
        self.resize(1200, 800)
        self.problems, self.requests = [], []
        self.call("Page.navigate", url=url)
        self.wait_for(f"location.href === '{url}' && !!window.Bokeh?.documents[0]?.is_idle")
        self.settle()

    def mouse(self, kind, x, y, **more):
        self.call("Input.dispatchMouseEvent", type=f"mouse{kind}", x=x, y=y, **more)
        self.settle()

    def click(self, x, y):
        for kind in ("Pressed", "Released"):
            self.call(
                "Input.dispatchMouseEvent",
                type=f"mouse{kind}",
                x=x,
                y=y,
                button="left",
                clickCount=1,
            )
        self.settle()

    def press(self, selector):
        box = self.run(f"document.querySelector('{selector}').getBoundingClientRect().toJSON()")
        self.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

    def enter(self, selector, text):
        self.run(f"{{const box = document.querySelector('{selector}'); box.focus(); box.select()}}")
        self.call("Input.insertText", text=text)
        self.call("Input.dispatchKeyEvent", type="keyDown", key="Enter")
        self.settle()

    def text(self, selector):
        return self.run(f"document.querySelector('{selector}').innerText")

    def screenshot(self):
        return base64.b64decode(self.call("Page.captureScreenshot")["data"])
