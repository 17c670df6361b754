"""Whether the server still owes the page a run, read from their connection. No pause is long enough to tell."""

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg


class Runs:
    """A progress bar's own runs do not count."""

    def __init__(self, page):
        self.asked, self.state = 0, "done"
        page.on("websocket", self._listen)

    def _listen(self, socket):
        socket.on("framesent", self._sent)
        socket.on("framereceived", self._received)

    def _sent(self, frame):
        message = BackMsg.FromString(frame)
        if message.HasField("rerun_script") and not message.rerun_script.is_auto_rerun:
            self.asked, self.state = self.asked + 1, "asked"

    def _received(self, frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("new_session") and self.state == "asked":
            self.state = "running"
        elif message.HasField("script_finished") and self.state == "running":
            self.state = "running" if message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN else "done"
