"""The room as a stage: a caption in the place of its panel, and at times a board over the rest."""

from PySide6.QtWidgets import QWidget

from console.demo.slides import Caption, Look, Slide
from console.playback.window import PlaybackWindow
from console.room.part import RoomSetup


class StageView(PlaybackWindow):
    def __init__(self, setup: RoomSetup, muted: bool) -> None:
        super().__init__(setup, "Demo", muted)
        self.caption, self.board = Slide(), Slide()

    def set_stage(self, toolbar: QWidget) -> None:
        self.stage(toolbar, self.caption)
        self.board.setParent(self.room)
        self.board.hide()

    def present(self, caption: Caption, board: Look | None = None) -> None:
        self.caption.present(caption)
        self.board.present(board)
        if board and (areas := self.room.areas):
            # Pop-ups reach a little beyond the plant.
            self.board.setGeometry(areas["plant"].united(areas["pane"]).adjusted(-1, -2, 1, 2))
        self.board.setVisible(bool(board))
