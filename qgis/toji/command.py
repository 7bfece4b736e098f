"""Finding and running the toji command."""
import functools
import os
import re
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt.QtCore import Qt

from .words import IS_KOREAN, _

COMMAND_SETTING = "TOJI_COMMAND"
PROGRESS = re.compile(r"toji: progress: (\d+) (.*)")


def command_path() -> str:
    chosen = ProcessingConfig.getSetting(COMMAND_SETTING)
    # Installed, the plug-in is PREFIX/share/qgis/python/plugins/toji; in a build folder, it is qgis/toji.
    here = Path(__file__).resolve().parent
    beside = [os.path.normpath(here / place) for place in ("../../../../../bin/toji", "../../toji")]
    for candidate in [chosen] if chosen else [*beside, "toji"]:
        found = shutil.which(candidate)
        if found:
            return str(found)
    raise QgsProcessingException(
        _("The toji command was not found. Install it, or give its path in Options, under Processing and Providers.")
    )


def command_line(*arguments: str) -> list[str]:
    return [command_path(), *arguments, *(["--language=ko"] if IS_KOREAN else [])]


def follow(lines: Iterable[str], feedback: QgsProcessingFeedback) -> list[str]:
    """Shows the progress among the command's messages, and returns the others."""
    told, stage = [], ""
    for line in lines:
        progress = PROGRESS.match(line)
        if not progress:
            told.append(line.rstrip())
            continue
        if progress[2] != stage:
            stage = progress[2]
            feedback.setProgressText(stage)
        feedback.setProgress(int(progress[1]))
    return told


def run_toji(feedback: QgsProcessingFeedback, *arguments: str) -> str:
    """Returns what it printed, and passes its progress and its warnings on. Cancelling leaves earlier results whole."""
    words = command_line(*arguments, "--progress")
    feedback.pushCommandInfo(" ".join(words))
    with tempfile.TemporaryFile("w+", encoding="utf-8") as printed:
        with subprocess.Popen(
            words, stdin=subprocess.DEVNULL, stdout=printed, stderr=subprocess.PIPE, encoding="utf-8", errors="replace"
        ) as process:
            stop = functools.partial(process.send_signal, signal.SIGTERM)
            # Directly, since this thread is waiting for the command and has no loop of events.
            feedback.canceled.connect(stop, Qt.DirectConnection)
            if feedback.isCanceled():
                stop()
            told = follow(process.stderr or [], feedback)
        feedback.canceled.disconnect(stop)
        printed.seek(0)
        output = printed.read()
    if process.returncode and feedback.isCanceled():
        raise QgsProcessingException(_("Cancelled."))
    if process.returncode:
        feedback.pushConsoleInfo(output)
        raise QgsProcessingException("\n".join(told) or _("toji stopped with status {}.").format(process.returncode))
    for line in told:
        feedback.pushWarning(line)
    return output
