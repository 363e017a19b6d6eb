"""Starts the app's web server so that it asks nothing of the outside world."""

from pathlib import Path

from streamlit import net_util
from streamlit.web import cli

_PACKAGE = Path(__file__).resolve().parent.parent


def serve(host: str, port: int) -> None:
    """Serve the app until interrupted. Streamlit finds the theme beside the app's script."""
    # No setting stops Streamlit from asking a web service for this machine's address when a
    # page from another origin connects. Same-origin visitors do not need the answer.
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
    settings = {
        "server.address": host,
        "server.port": port,
        "server.headless": True,  # Which also skips the question about an e-mail address.
        "server.fileWatcherType": "none",
        "browser.gatherUsageStats": False,
        "logger.level": "warning",
        "logger.hideWelcomeMessage": True,
    }
    flags = [f"--{name}={value}" for name, value in settings.items()]
    cli.main(["run", str(_app_script()), *flags], prog_name="streamlit", standalone_mode=False)


def _app_script() -> Path:
    """The copy that a wheel carries, or else the one in the checkout."""
    bundled = _PACKAGE / "_bundled" / "app.py"
    return bundled if bundled.exists() else _PACKAGE.parent / "app.py"
