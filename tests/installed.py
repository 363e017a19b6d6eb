"""Uses an installed `ringstar` as a newcomer would: python -m tests.installed COMMAND FOLDER."""

import json
import subprocess
import sys

from tests.browser import driver
from tests.processes import free_port, running


def main(command, folder):
    def ringstar(*arguments):
        return subprocess.check_output([command, *arguments], cwd=folder, text=True)

    ringstar("generate", "9", "--output", "sites.csv")
    result = json.loads(ringstar("solve", "sites.csv", "--json"))
    assert result["status"] == "optimal", result

    port = free_port()
    with running([command, "app", "--port", port], cwd=folder) as server:
        assert f":{port}" in server.stdout.readline()
        with driver.chromium() as browser:
            app = driver.App(browser, f"http://127.0.0.1:{port}")
            app.open(settle=False)
            app.see("Proved optimal")
            app.see(app.page.locator(".js-plotly-plot"))
    print("The installed wheel solves an instance and serves the app.")


if __name__ == "__main__":
    main(*sys.argv[1:])
