"""A program written against release 0.1.1, which uses all of its Python package.

Never edit it to suit a change: fixtures/release/0.1.1/python.txt is what it printed there.
"""

import zlib

import numpy as np

import bmst

SMALL = bmst.Options(code=(8, 4), blocks=200, memory=3, outer=True)
# The older generator's numbers never change.
random = np.random.RandomState(1)


def show(name, *values):
    def plain(value):
        is_array = isinstance(value, np.ndarray)
        return (
            f"{value.dtype}{value.shape} {zlib.crc32(value.tobytes()):08x}" if is_array else value
        )

    print(name, *map(plain, values))


def show_decoded(name, decoded: bmst.Decoded):
    fields = ["index", "bit_count", "settled", "verified", "corrections", "mended", "iterations"]
    columns = [decoded.status[field] for field in [*fields, "updates", "errors_per_billion"]]
    show(name, decoded.bits, decoded.soft, decoded.ok, decoded.tail_matches, np.array(columns))


bits = random.randint(0, 2, (2, 6000))
sent = bmst.encode(bits, **SMALL)
llrs = 3.5 * (1 - 2.0 * sent + random.normal(0, 0.76, sent.shape))
show("encode", sent, bmst.encode(bits[0], rate="1/3", blocks=64, length=4, interleaver="random"))
show_decoded("decode", bmst.decode(llrs, threads=2, **SMALL))
show_decoded("i16", bmst.decode(llrs * 8, llr_scale=8, precision="i16", schedule="wave", **SMALL))
traced = bmst.decode(llrs[0], soft=True, trace="full", backend="model", **SMALL)
show_decoded("traced", traced)
update: bmst.Update = traced.trace[9]
show("update", len(traced.trace), update.sub_block, update.number, update.node, update.layer)
show("values", update.edges, update.state["checks"], update.channel, update.messages, update.totals)

encoder, decoder = bmst.Encoder(**SMALL), bmst.Decoder(tune={"patience": 4}, **SMALL)
show("sizes", encoder.payload_bits, encoder.code_bits, decoder.code_bits, decoder.scale)
for code in [(8, 4), "8,6"]:
    encoder.set_code(code)
    decoder.set_code(code)
    show_decoded("push", decoder.push(4.0 - 8 * encoder.push(bits[0, : encoder.payload_bits])))
show_decoded("tail", decoder.push(4.0 - 8 * encoder.finish()))
show_decoded("finish", decoder.finish())
decoder.reset()

for node in [bmst.check_node(3), bmst.siso_node(total_bits=6)]:
    assert isinstance(node, bmst.Node)
    show("node", node.ports, node.ranges, node(random.randint(-30, 30, (50, len(node.ranges)))))

data = bytes(index % 251 for index in range(3000))
for modulation in ["bpsk", "qpsk", "8psk", "16qam", "64qam"]:
    symbols = bmst.send(data, modulation=modulation, spread=2)
    heard: bmst.Received = bmst.receive(symbols * 1j + random.normal(0, 0.05, len(symbols)))
    kinds = [event["event"] for event in heard.events if event["event"] != "level"]
    show(modulation, symbols, heard.data == data, heard.ok, heard.damaged, kinds)
sender, receiver = bmst.Sender(size=3000, length=5), bmst.Receiver(two_way=False)
symbols = np.concatenate([sender.push(data[:999]), sender.finish(data[999:])])
parts = [receiver.push(symbols[:9000]), receiver.finish(symbols[9000:])]
show("pieces", symbols, b"".join(part.data for part in parts) == data, [part.ok for part in parts])

design = bmst.design(code=(8, 6), target_ber=1e-7)
show("design", design["memory"], round(design["shannon_limit_db"], 3), design["latency_bits"])
for point in bmst.simulate([1.0, 2.5], max_bits=1e5, seed=3, progress=False, length=20, **SMALL):
    show("simulate", *(point[key] for key in ["bits", "bit_errors", "updates", "link.blocks"]))
show("status", len(bmst.STATUS.names) >= 9, isinstance(bmst.__version__, str))
