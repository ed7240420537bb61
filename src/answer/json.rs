//! What the JSON of several answers needs.

/// Writes pairs as a JSON object, in their order.
pub(super) fn as_object<S: serde::Serializer, V: serde::Serialize>(
    pairs: &[(String, V)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}
