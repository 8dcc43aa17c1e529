//! What the fuzz targets share.

pub fn reader(bytes: &[u8]) -> bmst::formats::Reader {
    Box::new(std::io::Cursor::new(bytes.to_vec()))
}
