"""Sends DDP frames with LedFx's native sender, and prints the CPU seconds they took."""

import sys
import time

from ledfx_senders import DDPSender

port, frame_bytes, frames = map(int, sys.argv[1:])
frame = bytes(n % 251 for n in range(frame_bytes))
sender = DDPSender(frame_bytes, destination="127.0.0.1", port=port)
start = time.thread_time()
for _ in range(frames):
    sender.send(frame)
print(time.thread_time() - start)
sender.close()
