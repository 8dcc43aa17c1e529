//! Where frames run: this process's threads and, under `mpirun`, those of the other ranks.

use crate::failure::{Failure, Outcome};
use bmst::formats::{Link, Receiver};
use bmst::sim::{Batch, Counts};
use std::sync::atomic::{AtomicBool, Ordering};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Makes Ctrl-C drop the frames in flight and keep the rest.
fn catch_interrupts() {
    if let Err(error) = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed)) {
        warning!("Ctrl-C will end the run at once: {error}");
    }
}

pub fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

fn run_here(link: &Link, receiver: &Receiver, batch: &Batch) -> Outcome<Vec<Option<Counts>>> {
    Ok(batch.run(&receiver.config(link)?, &interrupted)?)
}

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
        catch_interrupts();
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
    pub fn run(
        &self,
        link: &Link,
        receiver: &Receiver,
        batch: &Batch,
    ) -> Outcome<Vec<Option<Counts>>> {
        run_here(link, receiver, batch)
    }
}

#[cfg(feature = "mpi")]
mod ranks {
    use super::{Batch, Cluster, Counts, Failure, Link, Outcome, Receiver, run_here};
    use bmst::formats::BackendName;
    use mpi::traits::{Communicator, Destination, Source};

    pub struct World(mpi::environment::Universe);

    /// A stored receiver leaves its back end out.
    type Order = Option<(Receiver, BackendName, Batch)>;
    type Reply = Result<Vec<Option<Counts>>, String>;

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
            while let Some((receiver, backend, batch)) = world.receive::<Order>(0)? {
                let reply: Reply = run_here(link, &receiver.on(backend), &batch)
                    .map_err(|failure| failure.message().into());
                world.send(0, &reply)?;
            }
            Ok(None)
        }

        /// Deals the frames out in turn, and collects them in their own order.
        pub fn run(
            &self,
            link: &Link,
            receiver: &Receiver,
            batch: &Batch,
        ) -> Outcome<Vec<Option<Counts>>> {
            let size = self.world.size();
            let order = |rank: usize| Some((receiver, receiver.backend, batch.share(rank, size)));
            (1..size).try_for_each(|rank| self.world.send(rank, &order(rank)))?;
            let mut replies = vec![run_here(link, receiver, &batch.share(0, size))];
            for rank in 1..size {
                let reply = self.world.receive::<Reply>(rank)?;
                replies.push(
                    reply.map_err(|cause| Failure::Usage(format!("rank {rank} failed: {cause}"))),
                );
            }
            let replies = replies.into_iter().collect::<Outcome<Vec<_>>>()?;
            let count = replies.iter().map(Vec::len).sum();
            Ok((0..count).map(|place| replies[place % size][place / size]).collect())
        }
    }

    impl Drop for Cluster {
        fn drop(&mut self) {
            // An empty message always serialises.
            let _ = (1..self.world.size()).try_for_each(|rank| self.world.send(rank, &Order::None));
        }
    }
}
