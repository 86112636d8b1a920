//! Labels that a reader, or a dashboard, can tell apart.

use std::collections::HashMap;

use super::markup;

/// `text` as it shows on a page, where runs of white space collapse.
fn shown(text: &str) -> String {
    let printable: String = text.chars().map(markup::printable).collect();
    printable.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Appends `detail(index)` to each label that looks like another with the same `context(index)`,
/// which is what stands beside it. Returns whether there was any.
pub fn qualify(
    labels: &mut [String],
    context: impl Fn(usize) -> String,
    detail: impl Fn(usize) -> String,
) -> bool {
    let mut alike: HashMap<[String; 2], Vec<usize>> = HashMap::new();
    for (index, label) in labels.iter().enumerate() {
        alike.entry([shown(label), shown(&context(index))]).or_default().push(index);
    }
    let repeated: Vec<usize> = alike.into_values().filter(|all| all.len() > 1).flatten().collect();
    repeated.iter().for_each(|&index| labels[index] += &format!(" ({})", detail(index)));
    !repeated.is_empty()
}

/// Makes the labels of each context distinct, by adding `noun` and their place from 1 if need be.
pub fn number_repeats(labels: &mut [String], context: impl Fn(usize) -> String, noun: &str) {
    // A numbered label may meet one that was written so. Two numbered ones never meet, so this ends.
    while qualify(labels, &context, |index| format!("{noun} {}", index + 1)) {}
}
