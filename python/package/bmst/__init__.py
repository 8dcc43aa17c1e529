"""BMST-HT codes for NumPy: every rate K/8 and K/16, close to the Shannon limit.

>>> import bmst
>>> bmst.receive(bmst.send(b"hello", modulation="qpsk")).data
b'hello'

`send` and `receive` carry bytes over a radio. `PacketSender` and `PacketReceiver` carry packets.
`encode` and `decode` are the bare code, on bits and LLRs.
`encode_blocks` and `siso` are the short basic code alone.

Keywords are the program's options, and `Options` lists them.
"""

from ._basic import Extrinsics, encode_blocks, siso
from ._captures import read_capture, write_capture
from ._decoding import Decoder, decode
from ._encoding import Encoder, encode
from ._native import VERSION as __version__
from ._nodes import Node, check_node, siso_node
from ._options import Options
from ._packets import PacketCounts, PacketReceiver, PacketSender
from ._radio import Received, Receiver, Sender, receive, send
from ._results import STATUS, Decoded, Update
from ._study import design, simulate

__all__ = [
    "STATUS",
    "Decoded",
    "Decoder",
    "Encoder",
    "Extrinsics",
    "Node",
    "Options",
    "PacketCounts",
    "PacketReceiver",
    "PacketSender",
    "Received",
    "Receiver",
    "Sender",
    "Update",
    "__version__",
    "check_node",
    "decode",
    "design",
    "encode",
    "encode_blocks",
    "read_capture",
    "receive",
    "send",
    "simulate",
    "siso",
    "siso_node",
    "write_capture",
]
