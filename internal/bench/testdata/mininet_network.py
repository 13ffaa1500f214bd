"""Bring a network up and down in Mininet, for the benchmark's startup row.

Each argument is a link between two numbered hosts, such as 0-1. It needs root
and Debian's mininet.
"""

import sys

from mininet.net import Mininet
from mininet.topo import Topo


def topology(links: list[str]) -> Topo:
    """Return hosts without addresses, joined by plain veth pairs."""
    topo = Topo()
    pairs = [[f"n{int(end)}" for end in link.split("-")] for link in links]
    for name in sorted({name for pair in pairs for name in pair}):
        topo.addHost(name, ip=None)
    for left, right in pairs:
        topo.addLink(left, right)
    return topo


def main() -> None:
    network = Mininet(topo=topology(sys.argv[1:]), controller=None)
    try:
        network.start()
    finally:
        network.stop()


if __name__ == "__main__":
    main()
