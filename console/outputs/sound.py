"""The chime of a bright alert. It is the same for every label and type."""

import wave
from pathlib import Path

import numpy as np
from PySide6.QtCore import QLoggingCategory, QTemporaryDir, QUrl, qInstallMessageHandler

from console.outputs.output import Output
from engine.session.condition import Condition
from engine.session.events import AlertShown

_RATE = 44_100


class Chime(Output):
    """Without sound, `problem` says why, and playing does nothing."""

    def __init__(self, muted: bool = False) -> None:
        self.problem = "muted" if muted else self._load()

    @property
    def status(self) -> str:
        """As a session records it."""
        return self.problem or "on"

    def onset(self, alert: AlertShown, condition: Condition) -> None:
        if condition.is_bright(alert):
            self.play()

    def play(self) -> None:
        if not self.problem:
            self._effect.play()

    def _load(self) -> str:
        QLoggingCategory.setFilterRules("qt.multimedia*=false")
        try:
            from PySide6.QtMultimedia import QMediaDevices, QSoundEffect
        except ImportError:
            return (
                "Qt's sound module did not load. On Debian or Ubuntu, run: "
                "sudo apt install libpulse0 libva2 libva-drm2"
            )
        # With no sound server Qt complains in its own words; ours say what follows from it.
        handler = qInstallMessageHandler(lambda *message: None)
        silent = QMediaDevices.defaultAudioOutput().isNull()
        qInstallMessageHandler(handler)
        if silent:
            return "this computer has no audio output."
        self._folder = QTemporaryDir()
        path = Path(self._folder.filePath("chime.wav"))
        try:
            _write_chime(path)
        except OSError as error:
            return f"the sound could not be prepared ({error.strerror})."
        self._effect = QSoundEffect()
        self._effect.setSource(QUrl.fromLocalFile(path))
        return ""


def _write_chime(path: Path) -> None:
    """Two struck notes, a fifth apart."""
    t = np.arange(int(0.3 * _RATE)) / _RATE
    samples = np.zeros_like(t)
    for start, pitch in ((0.0, 740), (0.08, 1110)):
        age = np.maximum(t - start, 0)
        samples += np.sin(2 * np.pi * pitch * age) * np.minimum(age / 0.003, 1) * np.exp(-22 * age)
    with path.open("wb") as raw, wave.open(raw, "wb") as file:
        file.setparams((1, 2, _RATE, 0, "NONE", ""))
        file.writeframes((samples * 14_000).astype("<i2").tobytes())
