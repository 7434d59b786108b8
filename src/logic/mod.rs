//! Terms and rules.
pub(crate) const TEST_NAMESPACE: &str = "http://lacuna.example/test#";
