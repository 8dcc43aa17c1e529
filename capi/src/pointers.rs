//! From C pointers to references, with every check that can be made.

use crate::error::{
    BMST_ERROR_HANDLE, BMST_ERROR_LENGTH, BMST_ERROR_MEMORY, BMST_ERROR_PARAMETER,
    BMST_ERROR_POINTER, Fault, Outcome,
};
use core::ffi::{CStr, c_char, c_void};
use core::ops::Range;

pub(crate) const NULL: Fault = Fault::Own(BMST_ERROR_POINTER, "a pointer is null or misaligned");

fn usable<T>(pointer: *const T, count: usize) -> Outcome {
    if pointer.is_null() || !pointer.is_aligned() {
        return Err(NULL);
    }
    if count > isize::MAX as usize / size_of::<T>() {
        return Err(Fault::Own(BMST_ERROR_LENGTH, "a length is larger than any buffer"));
    }
    Ok(())
}

/// # Safety
/// Unless null, `pointer` is valid for reading `count` values during `'a`.
pub(crate) unsafe fn slice<'a, T>(pointer: *const T, count: usize) -> Outcome<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    usable(pointer, count)?;
    // SAFETY: non-null, aligned and of a possible size as just checked; valid by the contract.
    Ok(unsafe { core::slice::from_raw_parts(pointer, count) })
}

/// Fills the buffer with `value` first, since C may pass it uninitialised.
///
/// # Safety
/// Unless null, `pointer` is valid for writing `count` values, and unaliased, during `'a`.
pub(crate) unsafe fn output<'a, T: Copy>(
    pointer: *mut T,
    count: usize,
    value: T,
) -> Outcome<&'a mut [T]> {
    if count == 0 {
        return Ok(&mut []);
    }
    usable(pointer, count)?;
    // SAFETY: as in `slice`, and every value is written before the reference is made.
    unsafe {
        (0..count).for_each(|index| pointer.add(index).write(value));
        Ok(core::slice::from_raw_parts_mut(pointer, count))
    }
}

/// # Safety
/// Unless null, `pointer` is a string that ends in a zero and lives during `'a`.
pub(crate) unsafe fn text<'a>(pointer: *const c_char) -> Outcome<&'a str> {
    usable(pointer, 1)?;
    // SAFETY: non-null as just checked, and terminated by the contract.
    let text = unsafe { CStr::from_ptr(pointer) }.to_str();
    text.or(Err(Fault::Own(BMST_ERROR_PARAMETER, "a string is not UTF-8")))
}

/// The addresses of `count` values.
pub(crate) fn span<T>(pointer: *const T, count: usize) -> Outcome<Range<usize>> {
    if count == 0 {
        return Ok(0..0);
    }
    usable(pointer, count)?;
    Ok(pointer.addr()..pointer.addr().saturating_add(count * size_of::<T>()))
}

/// Refuses an output that shares a byte with an input, or with another output.
pub(crate) fn disjoint(inputs: &[Range<usize>], outputs: &[Range<usize>]) -> Outcome {
    for (index, output) in outputs.iter().enumerate() {
        let mut others = inputs.iter().chain(&outputs[..index]);
        if others.any(|other| other.start < output.end && output.start < other.end) {
            return Err(Fault::Own(BMST_ERROR_POINTER, "two buffers overlap"));
        }
    }
    Ok(())
}

/// The same for one input and one output, of `count` values each.
pub(crate) fn apart<A, B>(input: *const A, output: *mut B, count: usize) -> Outcome {
    disjoint(&[span(input, count)?], &[span(output, count)?])
}

/// The kinds of handle.
#[derive(Clone, Copy)]
pub(crate) enum Tag {
    Encoder = 1,
    Decoder,
    StreamEncoder,
    StreamDecoder,
    Sender,
    Receiver,
    PacketSender,
    PacketReceiver,
}

/// A type that a handle can stand for. No two may have the same tag, or one could pass for the other.
pub(crate) trait Handle {
    const TAG: Tag;
}

/// What a handle points to: the start of the caller's memory. The workspace follows it.
#[repr(C)]
pub(crate) struct Placed<T> {
    /// Its own address, mixed with the tag of `T`, so that a copy or a mix-up shows.
    seal: usize,
    value: T,
}

impl<T: Handle> Placed<T> {
    /// The bytes taken from the front of memory of any alignment.
    pub const OVERHEAD: usize = size_of::<Self>() + align_of::<Self>() - 1;

    fn seal(place: *const Self) -> usize {
        place.addr() ^ (T::TAG as usize).wrapping_mul(0x9E37_79B1)
    }

    /// Builds a value in the caller's memory, on a workspace of `needed` bytes or more, and sets
    /// `*handle`. The memory is cleared first, so whatever `build` could refuse must have been checked.
    ///
    /// # Safety
    /// Unless null, `memory` is valid for `bytes` bytes, and is left alone while the handle is used,
    /// and `handle` is valid for writing.
    pub unsafe fn create<H>(
        handle: *mut *mut H,
        memory: *mut c_void,
        bytes: usize,
        needed: usize,
        build: impl FnOnce(&'static mut [u8]) -> Outcome<T>,
    ) -> Outcome {
        usable(handle, 1)?;
        let memory = memory.cast::<u8>();
        usable(memory, bytes)?;
        let Some(rest) = bytes.checked_sub(Self::OVERHEAD).filter(|&rest| rest >= needed) else {
            return Err(Fault::Own(BMST_ERROR_MEMORY, "the memory is too small"));
        };
        // SAFETY: the aligned `Self` ends within `OVERHEAD` bytes and the workspace starts there,
        // so the two are disjoint and both inside the memory, which the contract gives us alone.
        unsafe {
            let place =
                memory.add(memory.addr().wrapping_neg() % align_of::<Self>()).cast::<Self>();
            let value = build(output(memory.add(Self::OVERHEAD), rest, 0)?)?;
            place.write(Self { seal: Self::seal(place), value });
            handle.write(place.cast());
        }
        Ok(())
    }

    /// # Safety
    /// Unless null, `place` is readable. If `create` made it, it is unaliased during `'a`.
    pub unsafe fn open<'a>(place: *mut Self) -> Outcome<&'a mut T> {
        usable(place, 1)?;
        // SAFETY: the seal is read alone first. It matches only where `create` wrote a `Self`.
        unsafe {
            if place.cast::<usize>().read() != Self::seal(place) {
                return Err(Fault::Own(BMST_ERROR_HANDLE, "the handle is not initialised"));
            }
            Ok(&mut (*place).value)
        }
    }
}

#[test]
fn handles_of_one_size_do_not_pass_for_each_other() {
    struct Tagged<const IS_ENCODER: bool>;
    impl<const IS_ENCODER: bool> Handle for Tagged<IS_ENCODER> {
        const TAG: Tag = if IS_ENCODER { Tag::Encoder } else { Tag::Decoder };
    }
    let (mut memory, mut handle) = ([0u8; 64], core::ptr::null_mut::<Placed<Tagged<true>>>());
    // SAFETY: the memory has 64 bytes, and is used only through the handle from here on.
    unsafe {
        let made =
            Placed::create(&mut handle, memory.as_mut_ptr().cast(), 64, 0, |_| Ok(Tagged::<true>));
        assert!(made.is_ok() && Placed::open(handle).is_ok());
        assert!(Placed::<Tagged<false>>::open(handle.cast()).is_err());
    }
}
