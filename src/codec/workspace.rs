//! The caller's memory, and how it is cut into typed regions.

use crate::codec::error::{Error, Result};
use bytemuck::Pod;

/// Regions start on a cache line, which is also the widest vector.
const ALIGN: usize = 64;

/// Memory that an encoder or decoder works in: `&mut [u8]`, `&mut [u8; N]`, or `Vec<u8>` with `std`.
///
/// It may have any alignment and any content. An array is lent and not moved in, since the regions
/// inside it are aligned to its address.
pub trait Workspace: sealed::Pinned {}

pub(crate) mod sealed {
    /// Bytes that stay in place when their owner moves, so that alignment found once holds.
    pub trait Pinned: AsRef<[u8]> + AsMut<[u8]> {
        /// Grows to `needed` bytes if it is of a kind that can, and keeps regions of `kept` bytes.
        fn grow(&mut self, _needed: usize, _kept: usize) -> crate::codec::error::Result<()> {
            Ok(())
        }
    }
}

impl sealed::Pinned for &mut [u8] {}
impl Workspace for &mut [u8] {}
impl<const N: usize> sealed::Pinned for &mut [u8; N] {}
impl<const N: usize> Workspace for &mut [u8; N] {}
#[cfg(feature = "std")]
impl sealed::Pinned for Vec<u8> {
    fn grow(&mut self, needed: usize, kept: usize) -> Result<()> {
        if needed > self.len() {
            let mut larger = allocate_lazily(needed)?;
            copy_regions(&self[..kept], &mut larger);
            *self = larger;
        }
        Ok(())
    }
}
#[cfg(feature = "std")]
impl Workspace for Vec<u8> {}

/// The bytes needed for regions of these sizes. Saturates, so that absurd sizes are refused.
pub(crate) const fn total_bytes(regions: &[usize]) -> usize {
    let mut total = ALIGN - 1;
    let mut i = 0;
    while i < regions.len() {
        total = total.saturating_add(regions[i].div_ceil(ALIGN).saturating_mul(ALIGN));
        i += 1;
    }
    total
}

pub(crate) fn require(workspace: &[u8], needed: usize) -> Result<()> {
    let actual = workspace.len();
    if actual < needed { Err(Error::Workspace { actual, needed }) } else { Ok(()) }
}

/// Cuts `bytes`, which has at least `total_bytes(&sizes)`, into aligned regions.
pub(crate) fn split<const COUNT: usize>(
    bytes: &mut [u8],
    sizes: [usize; COUNT],
) -> [&mut [u8]; COUNT] {
    let skip = misalignment(bytes);
    let mut rest = &mut bytes[skip..];
    sizes.map(|size| {
        let (region, after) = core::mem::take(&mut rest).split_at_mut(size.next_multiple_of(ALIGN));
        rest = after;
        &mut region[..size]
    })
}

/// Views a region from [`split`] as the type it was sized for.
pub(crate) fn typed<T: Pod>(region: &mut [u8]) -> &mut [T] {
    bytemuck::cast_slice_mut(region)
}

/// A zeroed workspace, or an error where the allocator has no room.
#[cfg(feature = "std")]
pub(crate) fn allocate(needed: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(needed).map_err(|_| Error::OutOfMemory { needed })?;
    bytes.resize(needed, 0);
    Ok(bytes)
}

/// The same for a workspace that may never be used to its end: its pages come when touched.
#[cfg(feature = "std")]
pub(crate) fn allocate_lazily(needed: usize) -> Result<Vec<u8>> {
    bytemuck::try_zeroed_vec(needed).map_err(|()| Error::OutOfMemory { needed })
}

/// A copy whose regions hold the same bytes, although it may be aligned differently.
#[cfg(feature = "std")]
pub(crate) fn duplicate(bytes: &[u8]) -> Vec<u8> {
    let mut copy = vec![0; bytes.len()];
    copy_regions(bytes, &mut copy);
    copy
}

#[cfg(feature = "std")]
fn copy_regions(from: &[u8], to: &mut [u8]) {
    let used = from.len() - (ALIGN - 1);
    let start = misalignment(to);
    to[start..][..used].copy_from_slice(&from[misalignment(from)..][..used]);
}

fn misalignment(bytes: &[u8]) -> usize {
    bytes.as_ptr().addr().wrapping_neg() % ALIGN
}

/// Defines a struct with a field for each region of a workspace. It holds their sizes, and after
/// `split` their bytes.
macro_rules! regions {
    ($visibility:vis $name:ident { $($(#[$doc:meta])* $field:ident),* $(,)? }) => {
        #[derive(Clone, Copy)]
        $visibility struct $name<T = usize> { $($(#[$doc])* pub $field: T,)* }

        impl $name {
            pub const fn bytes(&self) -> usize {
                $crate::codec::workspace::total_bytes(&[$(self.$field),*])
            }

            pub fn split<'a>(&self, bytes: &'a mut [u8]) -> $name<&'a mut [u8]> {
                let [$($field),*] = $crate::codec::workspace::split(bytes, [$(self.$field),*]);
                $name { $($field),* }
            }
        }
    };
}
pub(crate) use regions;
