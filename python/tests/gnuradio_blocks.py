"""Run by the Python that has GNU Radio."""

import time
import unittest

import numpy as np
import pmt
from gnuradio import blocks, gr

import bmst.gnuradio

DATA = np.random.default_rng(1).bytes(150_001)


def through(source, *chain):
    graph, sink, log = gr.top_block(), blocks.vector_sink_b(), blocks.message_debug()
    graph.connect(source, *chain, sink)
    graph.msg_connect(chain[-1], "events", log, "store")
    graph.run()
    events = [pmt.to_python(log.get_message(index)) for index in range(log.num_messages())]
    return bytes(sink.data()), [gr.tag_to_python(tag) for tag in sink.tags()], events


class Pausing(gr.sync_block):
    def __init__(self, symbols, seconds):
        gr.sync_block.__init__(self, name="pausing", in_sig=None, out_sig=[np.complex64])
        self.parts, self.seconds = np.array_split(symbols, 40), seconds

    def work(self, inputs, outputs):
        if not self.parts:
            return -1
        time.sleep(self.seconds if len(self.parts) in (20, 35) else 0)
        part = self.parts.pop(0)
        part, rest = part[: len(outputs[0])], part[len(outputs[0]) :]
        self.parts[:0] = [rest] if len(rest) else []
        outputs[0][: len(part)] = part
        return len(part)


class Blocks(unittest.TestCase):
    def test_the_last_bytes_come_out_however_a_transmission_ends(self):
        for size, transmissions in [(0, 1), (len(DATA), 1), (100_000, 2)]:
            sender = bmst.gnuradio.Sender(modulation="8psk", size=size)
            data, tags, _ = through(
                blocks.vector_source_b(list(DATA)), sender, bmst.gnuradio.Receiver()
            )
            self.assertEqual(data, DATA)
            self.assertEqual(
                [tag.offset for tag in tags if tag.key == "lock"], [0, 100_000][:transmissions]
            )

    def test_samples_stay_within_the_amplitude(self):
        sender = bmst.gnuradio.Sender(modulation="16qam", sps=2, amplitude=0.9)
        graph, sink = gr.top_block(), blocks.vector_sink_c()
        graph.connect(blocks.vector_source_b(list(DATA[:9000])), sender, sink)
        graph.run()
        samples = np.array(sink.data(), np.complex64)
        self.assertTrue(0.6 < np.abs(samples.view(np.float32)).max() <= 0.9)
        self.assertEqual(bmst.receive(samples, sps=2).data, DATA[:9000])

    def test_messages_set_the_rate_of_an_adaptive_sender(self):
        for message, rate in [
            (pmt.from_double(20), 15 / 16),
            (pmt.cons(pmt.intern("rate"), pmt.from_double(0.5)), 0.5),
            (pmt.to_pmt({"event": "rate", "rate": 0.25, "esn0_db": 20.0}), 15 / 16),
            (pmt.to_pmt({"event": "level", "esn0_db": 20.0}), 2 / 16),
            (pmt.intern("nonsense"), 2 / 16),
        ]:
            sender = bmst.gnuradio.Sender(modulation="qpsk", esn0=-9)
            sender.to_basic_block()._post(pmt.intern("rate"), message)
            source = blocks.vector_source_b(list(DATA[:20_000]))
            data, _, events = through(source, sender, bmst.gnuradio.Receiver())
            self.assertEqual(data, DATA[:20_000])
            self.assertEqual({event.get("rate", 0) for event in events}, {0, rate})

    def test_a_pause_in_the_input_loses_nothing(self):
        source = Pausing(bmst.send(DATA[:900]), seconds=2.5)
        self.assertEqual(through(source, bmst.gnuradio.Receiver())[0], DATA[:900])

    def test_the_end_is_tagged_on_the_last_byte_however_the_input_arrives(self):
        symbols = np.concatenate([bmst.send(b"first"), bmst.send(b"second")])
        for source in [blocks.vector_source_c(symbols), Pausing(symbols, seconds=0)]:
            data, tags, _ = through(source, bmst.gnuradio.Receiver())
            self.assertEqual(data, b"firstsecond")
            self.assertEqual([tag.offset for tag in tags if tag.key == "end"], [4, 10])

    def test_a_cut_capture_gives_all_that_was_held(self):
        symbols = bmst.send(DATA)[:900_000]
        data, _, events = through(blocks.vector_source_c(symbols), bmst.gnuradio.Receiver())
        self.assertEqual(data, bmst.receive(symbols).data)
        self.assertFalse(events[-1]["intact"])

    def test_damage_is_tagged_in_its_place(self):
        symbols = bmst.send(DATA)
        symbols[500_000:900_000] = 0
        data, tags, events = through(blocks.vector_source_c(symbols), bmst.gnuradio.Receiver())
        wrong = np.flatnonzero(np.frombuffer(data, np.uint8) != np.frombuffer(DATA, np.uint8))
        named = np.concatenate(
            [tag.offset + np.arange(tag.value) for tag in tags if tag.key == "damaged"]
        )
        self.assertTrue(len(wrong) > 0 and np.isin(wrong, named).all())
        self.assertLessEqual({"lock", "level", "lost"}, {event["event"] for event in events})


if __name__ == "__main__":
    unittest.main()
