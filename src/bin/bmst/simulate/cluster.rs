//! Where frames run: this process's threads and, under `mpirun`, those of the other ranks.

use super::batch::{self, Batch};
use crate::failure::{Failure, Outcome};
use crate::options::link::Link;
use crate::results::tally::Tally;

pub struct Cluster {
    /// Frames that can run at once.
    pub width: usize,
    #[cfg(feature = "mpi")]
    world: ranks::World,
}

impl Cluster {
    /// Gives the leading process its cluster. Any other serves it, and gets `None` at the end.
    pub fn join(link: &Link, threads: usize) -> Outcome<Option<Self>> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
        pool.map_err(|error| Failure::Usage(format!("cannot start {threads} threads: {error}")))?;
        batch::catch_interrupts();
        Self::gather(link, threads)
    }

    #[cfg(not(feature = "mpi"))]
    fn gather(_: &Link, threads: usize) -> Outcome<Option<Self>> {
        if std::env::var("OMPI_COMM_WORLD_SIZE").is_ok_and(|size| size != "1") {
            refuse!(
                "this build would repeat the same frames on every rank: build with --features mpi"
            );
        }
        Ok(Some(Self { width: threads }))
    }

    #[cfg(not(feature = "mpi"))]
    pub fn run(&self, link: &Link, batch: &Batch) -> Outcome<Vec<Option<Tally>>> {
        batch.run(link)
    }
}

#[cfg(feature = "mpi")]
mod ranks {
    use super::{Batch, Cluster, Failure, Link, Outcome, Tally};
    use mpi::traits::{Communicator, Destination, Source};

    pub struct World(mpi::environment::Universe);

    type Reply = Result<Vec<Option<Tally>>, String>;

    impl World {
        fn send(&self, rank: usize, message: &impl serde::Serialize) -> Outcome {
            self.0.world().process_at_rank(rank as i32).send(&serde_json::to_vec(message)?[..]);
            Ok(())
        }

        fn receive<T: serde::de::DeserializeOwned>(&self, rank: usize) -> Outcome<T> {
            let (bytes, _) = self.0.world().process_at_rank(rank as i32).receive_vec::<u8>();
            Ok(serde_json::from_slice(&bytes)?)
        }

        fn size(&self) -> usize {
            self.0.world().size() as usize
        }
    }

    impl Cluster {
        pub(super) fn gather(link: &Link, threads: usize) -> Outcome<Option<Self>> {
            let started = mpi::initialize_with_threading(mpi::Threading::Funneled);
            let Some(world) = started.map(|(universe, _)| World(universe)) else {
                refuse!("cannot start MPI")
            };
            if world.0.world().rank() == 0 {
                return Ok(Some(Self { width: threads * world.size(), world }));
            }
            while let Some(batch) = world.receive::<Option<Batch>>(0)? {
                let reply: Reply = batch.run(link).map_err(|failure| format!("{failure:?}"));
                world.send(0, &reply)?;
            }
            Ok(None)
        }

        /// Deals the frames out in turn, and collects them in their own order.
        pub fn run(&self, link: &Link, batch: &Batch) -> Outcome<Vec<Option<Tally>>> {
            let size = self.world.size();
            let share = |rank: usize| Batch {
                frames: batch.frames.iter().copied().skip(rank).step_by(size).collect(),
                ..batch.clone()
            };
            (1..size).try_for_each(|rank| self.world.send(rank, &Some(share(rank))))?;
            let mut replies = vec![share(0).run(link)];
            for rank in 1..size {
                let reply = self.world.receive::<Reply>(rank)?;
                replies.push(
                    reply.map_err(|cause| Failure::Usage(format!("rank {rank} failed: {cause}"))),
                );
            }
            let replies = replies.into_iter().collect::<Outcome<Vec<_>>>()?;
            Ok((0..batch.frames.len()).map(|place| replies[place % size][place / size]).collect())
        }
    }

    impl Drop for Cluster {
        fn drop(&mut self) {
            // An empty message always serialises.
            let _ =
                (1..self.world.size()).try_for_each(|rank| self.world.send(rank, &None::<Batch>));
        }
    }
}
