import os

import cachenet

print("loading")


class Down(cachenet.Policy):
    """lcd that talks"""

    name = "down"
    aliases = ["descend"]
    presets = {"failing": {"fault": "raise"}}
    fault = cachenet.Option("none", ["none", "raise", "hang"], "what keep does")

    def keep(self, interest: cachenet.Interest, data: cachenet.Data) -> bool:
        if self.fault == "raise":
            raise KeyError("out of order")
        while self.fault == "hang":
            pass
        return data.above == 0

    def run_ended(self) -> None:
        print("printed at", self.node.name)
        os.write(1, b"written\n")
        with open("ended", "a") as file:
            file.write(self.node.name + "\n")
