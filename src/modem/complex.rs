//! The little complex arithmetic that estimating a channel takes.

use core::ops::{Add, Mul, Sub};

/// One received sample: in phase, and in quadrature.
pub(crate) type Sample = [i16; 2];

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Complex {
    pub re: f32,
    pub im: f32,
}

impl Complex {
    pub fn conjugate(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    pub fn energy(self) -> f32 {
        self.re * self.re + self.im * self.im
    }

    pub fn inverse(self) -> Self {
        self.conjugate() * self.energy().recip()
    }
}

impl<T: Into<f32>> From<[T; 2]> for Complex {
    fn from([re, im]: [T; 2]) -> Self {
        Self { re: re.into(), im: im.into() }
    }
}

impl Add for Complex {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for Complex {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Mul<f32> for Complex {
    type Output = Self;
    fn mul(self, factor: f32) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }
}

impl Mul for Complex {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re * other.re - self.im * other.im,
            im: self.re * other.im + self.im * other.re,
        }
    }
}
