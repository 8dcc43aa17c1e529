"""Run by the Python that has GNU Radio."""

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
