//! What the fuzz targets share.

pub fn reader(bytes: &[u8]) -> bmst::io::Reader {
    Box::new(std::io::Cursor::new(bytes.to_vec()))
}
