//! Real roots by interval search.
