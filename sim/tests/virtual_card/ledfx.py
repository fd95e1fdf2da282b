"""Sends a picture of raw RGB from standard input with one of LedFx's own senders.

Usage: ledfx.py sacn|artnet ADDRESS|multicast FIRST_UNIVERSE
"""

import sys

from ledfx_senders import ArtNetSender
from ledfx_senders.e131 import ChannelLayout, E131Sender

protocol, destination, universe = sys.argv[1], sys.argv[2], int(sys.argv[3])
picture = sys.stdin.buffer.read()

if protocol == "sacn":
    layout = ChannelLayout(len(picture), universe)
    sender = E131Sender(layout, destination=destination, source_name="LedFx")
else:
    sender = ArtNetSender(
        destination=destination,
        port=6454,
        universe=universe,
        packet_size=510,
        even_packet_size=True,
        dmx_start_address=1,
        pixel_count=len(picture) // 3,
        pixels_per_device=0,
        pre_amble=b"",
        post_amble=b"",
        rgb_order="RGB",
        white_mode="None",
        broadcast=False,
    )
sender.send(picture)
sender.close(blackout=False)
