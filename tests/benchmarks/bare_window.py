"""One square and one key, for `timing --bare`: what the platform alone does to a response time."""

import sys
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QApplication, QWidget

from console.timing.clocks import now, wait_until
from console.timing.handover import handover


class Square(QWidget):
    def __init__(self, trials, out):
        super().__init__()
        self.trials, self.out, self.lit, self.rows = trials, out, False, []
        QTimer.singleShot(2000, self.light)

    def light(self):
        self.lit, self.due = True, now() + 0.015
        wait_until(self.due)
        self.repaint(0, 0, 50, 50)
        handover().wait()
        self.shown = now()

    def paintEvent(self, event):
        with QPainter(self) as painter:
            painter.fillRect(
                event.rect(), Qt.GlobalColor.white if self.lit else Qt.GlobalColor.black
            )

    def keyPressEvent(self, event):
        self.rows.append(f"1,{now() - self.shown},{self.due}")
        self.lit = False
        self.update()
        if len(self.rows) < self.trials:
            QTimer.singleShot(500, self.light)
        else:
            self.out.write_text("\n".join(["highlighted,response_time_s,scheduled_s", *self.rows]))
            self.close()


if __name__ == "__main__":
    app = QApplication([])
    square = Square(int(sys.argv[1]), Path(sys.argv[2]))
    square.setGeometry(app.primaryScreen().geometry())
    square.showFullScreen()
    square.activateWindow()
    app.exec()
