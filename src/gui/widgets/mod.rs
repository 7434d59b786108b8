//! The parts that views are made of. None of them knows the store.

mod chart;
mod code;
mod editor;
mod graph;
mod layout;
mod list;

use egui::{
    Align, Button, Color32, CornerRadius, Frame, Id, Key, Label, Layout, Margin, Modifiers,
    Response, RichText, Role, ScrollArea, Stroke, TextEdit, Ui, WidgetText, vec2,
};

pub(super) use chart::{Chart, ChartBar, ranking_ui};
pub(super) use code::{code_block_ui, code_job, code_ui};
pub(super) use editor::{Editor, Vocabulary};
pub(super) use graph::{Standing, graph_ui};
pub(super) use list::{List, Row};

pub(super) use crate::words::{counted as count, number};

use super::theme::{self, BODY, GAP, Palette, RADIUS, SMALL, TITLE, Tone};
use crate::verdict::Verdict;

/// Around the contents of a view.
pub(super) const PAGE: Margin = Margin::symmetric(18, 14);

pub(super) fn strong(text: impl Into<String>) -> RichText {
    RichText::new(text).font(theme::bold(BODY - 0.5))
}

pub(super) fn faint(text: impl Into<String>) -> RichText {
    RichText::new(text).size(SMALL + 0.5).weak()
}

/// `1 rule`, `1,234 rules`.
/// `a, b, c and 4 more`.
pub(super) fn some_of(names: impl ExactSizeIterator<Item = String>, max: usize) -> String {
    let total = names.len();
    let mut names: Vec<String> = names
        .take(if total == max + 1 { total } else { max })
        .collect();
    if total > names.len() {
        names.push(format!("{} more", number(total - names.len())));
    }
    match names.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    }
}

/// At most so many letters, of which the last is `…` if there were more.
fn cut(text: &str, letters: usize) -> String {
    if text.chars().count() <= letters.max(3) {
        return text.to_owned();
    }
    text.chars().take(letters.max(3) - 1).chain(['…']).collect()
}

/// Messages from below begin in lower case, and end without a stop.
pub(super) fn sentence(text: &str) -> String {
    let mut characters = text.trim().chars();
    let first: String = characters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .collect();
    let stop = if text.trim().ends_with(['.', '?', '!']) {
        ""
    } else {
        "."
    };
    format!("{first}{}{stop}", characters.as_str())
}

/// The title of a view, with `actions` at the right in reverse order, and a line that explains it.
pub(super) fn title_ui(ui: &mut Ui, title: &str, explanation: &str, actions: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        ui.set_min_height(28.0);
        ui.label(RichText::new(title).font(theme::bold(TITLE)));
        ui.with_layout(Layout::right_to_left(Align::Center), actions);
    });
    if !explanation.is_empty() {
        ui.add_space(-4.0);
        ui.weak(explanation);
    }
    ui.add_space(GAP / 2.0);
}

pub(super) fn section_ui(ui: &mut Ui, title: &str) -> Response {
    ui.add_space(GAP);
    ui.label(
        RichText::new(title.to_uppercase())
            .font(theme::bold(SMALL - 1.5))
            .extra_letter_spacing(0.6)
            .weak(),
    )
}

/// A view that scrolls as a whole.
pub(super) fn page_ui(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui)) {
    // A fading edge would fade a table's pinned header too.
    ui.spacing_mut().scroll.fade.strength = 0.0;
    ScrollArea::vertical()
        .id_salt(name)
        .auto_shrink(false)
        .show(ui, |ui| Frame::new().inner_margin(PAGE).show(ui, contents));
}

/// A view whose parts scroll.
pub(super) fn fixed_page_ui(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    Frame::new().inner_margin(PAGE).show(ui, contents);
}

pub(super) fn card(ui: &Ui) -> Frame {
    let palette = Palette::of(ui);
    Frame::new()
        .fill(palette.card)
        .stroke(palette.hairline())
        .corner_radius(RADIUS + 2)
        .inner_margin(14)
}

pub(super) fn card_ui<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let filled = |ui: &mut Ui| {
        ui.take_available_width();
        contents(ui)
    };
    card(ui).show(ui, |ui| ui.vertical(filled).inner).inner
}

/// A card that takes all the room that is left, and scrolls.
pub(super) fn pane_ui(ui: &mut Ui, name: impl egui::AsIdSalt, contents: impl FnOnce(&mut Ui)) {
    card(ui).inner_margin(0).show(ui, |ui| {
        ScrollArea::vertical()
            .id_salt(name)
            .auto_shrink(false)
            .show(ui, |ui| Frame::new().inner_margin(14).show(ui, contents));
    });
}

/// A panel at the side of a view. The user can resize it, and its size is remembered.
pub(super) fn side_ui(
    ui: &mut Ui,
    name: &str,
    side: Align,
    share: f32,
    contents: impl FnOnce(&mut Ui),
) {
    let width = ui.available_width();
    let (panel, margin) = match side {
        Align::Min => (
            egui::Panel::left(name),
            Margin {
                right: 10,
                ..Margin::ZERO
            },
        ),
        _ => (
            egui::Panel::right(name),
            Margin {
                left: 10,
                ..Margin::ZERO
            },
        ),
    };
    let panel = panel
        .resizable(true)
        .show_separator_line(false)
        .frame(Frame::new().inner_margin(margin));
    // The share is what is kept, so that the panel grows with the window.
    let id = Id::unique(("share", name));
    let (last_width, share) = ui
        .data_mut(|data| data.get_persisted::<(f32, f32)>(id))
        .unwrap_or((0.0, share));
    let panel = if last_width == width {
        panel
            .default_size(width * share)
            .size_range(width * 0.18..=width * 0.7)
    } else {
        panel.exact_size(width * share)
    };
    let shown = panel.show(ui, |ui| {
        ui.take_available_space();
        contents(ui);
    });
    let share = if last_width == width {
        shown.response.rect.width() / width
    } else {
        share
    };
    ui.data_mut(|data| data.insert_persisted(id, (width, share)));
}

/// The one button that a place is for.
pub(super) fn primary<'a>(ui: &Ui, text: &str) -> Button<'a> {
    let palette = Palette::of(ui);
    Button::new(strong(text).color(palette.on_accent)).fill(palette.accent)
}

pub(super) fn badge_ui(ui: &mut Ui, verdict: Verdict, text: &str) -> Response {
    chip_ui(
        ui,
        Palette::of(ui).verdict(verdict),
        &format!("{} {text}", theme::symbol(verdict)),
    )
}

pub(super) fn chip_ui(ui: &mut Ui, colour: Color32, text: &str) -> Response {
    let galley = ui
        .painter()
        .layout_no_wrap(text.to_owned(), theme::regular(SMALL + 1.0), colour);
    let (rect, response) =
        ui.allocate_exact_size(vec2(galley.size().x + 16.0, 22.0), egui::Sense::hover());
    ui.painter()
        .rect_filled(rect, 11, Palette::of(ui).tint(colour));
    ui.painter()
        .galley(rect.center() - galley.size() / 2.0, galley, colour);
    response.widget_info(|| egui::WidgetInfo::labeled(Role::Label, true, text));
    response
}

fn look(ui: &Ui, tone: Tone) -> (Color32, &'static str) {
    let palette = Palette::of(ui);
    match tone {
        Tone::Info => (palette.accent, "ℹ"),
        Tone::Success => (palette.good, "✔"),
        Tone::Warning => (palette.doubt, "⚠"),
        Tone::Error => (palette.bad, "✘"),
    }
}

/// A tinted strip of text, with `actions` at the right in reverse order.
pub(super) fn banner_ui(ui: &mut Ui, tone: Tone, text: &str, actions: impl FnOnce(&mut Ui)) {
    let (colour, mark) = look(ui, tone);
    let frame = Frame::new()
        .fill(Palette::of(ui).tint(colour))
        .corner_radius(RADIUS)
        .inner_margin(Margin::symmetric(10, 5));
    frame.show(ui, |ui| {
        ui.allocate_ui_with_layout(
            vec2(ui.available_width(), 26.0),
            Layout::right_to_left(Align::Min),
            |ui| {
                actions(ui);
                ui.vertical(|ui| {
                    ui.take_available_width();
                    ui.add_space(4.0);
                    marked_ui(ui, mark, colour, text);
                    ui.add_space(3.0);
                });
            },
        );
    });
}

pub(super) fn note_ui(ui: &mut Ui, tone: Tone, text: &str) {
    banner_ui(ui, tone, text, |_| {});
}

/// Text that wraps beside a symbol, and not under it.
pub(super) fn marked_ui(
    ui: &mut Ui,
    mark: &str,
    colour: Color32,
    text: impl Into<WidgetText>,
) -> Response {
    beside_mark_ui(ui, mark, colour, |ui| ui.add(Label::new(text).wrap()))
}

pub(super) fn beside_mark_ui<R>(
    ui: &mut Ui,
    mark: &str,
    colour: Color32,
    contents: impl FnOnce(&mut Ui) -> R,
) -> R {
    let row = |ui: &mut Ui| {
        let (rect, _) = ui.allocate_exact_size(vec2(12.0, 16.0), egui::Sense::hover());
        ui.painter().text(
            rect.center(),
            egui::Align2::CENTER_CENTER,
            mark,
            theme::bold(BODY - 1.0),
            colour,
        );
        contents(ui)
    };
    ui.allocate_ui_with_layout(
        vec2(ui.available_width(), 16.0),
        Layout::left_to_right(Align::Min),
        row,
    )
    .inner
}

pub(super) fn verdict_line_ui(
    ui: &mut Ui,
    verdict: Verdict,
    text: impl Into<WidgetText>,
) -> Response {
    marked_ui(
        ui,
        theme::symbol(verdict),
        Palette::of(ui).verdict(verdict),
        text,
    )
}

pub(super) fn bullet_ui(ui: &mut Ui, text: impl Into<WidgetText>) {
    marked_ui(ui, "•", Palette::of(ui).weak, text);
}

pub(super) fn indented_ui<R>(ui: &mut Ui, left: i8, contents: impl FnOnce(&mut Ui) -> R) {
    Frame::new()
        .inner_margin(Margin {
            left,
            ..Margin::ZERO
        })
        .show(ui, contents);
}

/// Says why a place is empty. Returns whether its button was pressed.
pub(super) fn empty_ui(ui: &mut Ui, title: &str, text: &str, button: Option<&str>) -> bool {
    let centred = |ui: &mut Ui| {
        ui.add_space((ui.available_height() * 0.22).clamp(GAP, 140.0));
        ui.set_max_width(ui.available_width().min(520.0));
        ui.label(RichText::new(title).font(theme::bold(BODY + 1.0)));
        ui.weak(text);
        ui.add_space(GAP);
        button.is_some_and(|button| ui.add(primary(ui, button)).clicked())
    };
    ui.vertical_centered(centred).inner
}

pub(super) fn field<'a>(text: &'a mut dyn egui::TextBuffer, hint: &str) -> TextEdit<'a> {
    TextEdit::singleline(text)
        .hint_text(hint.to_owned())
        .margin(Margin::symmetric(8, 5))
}

/// Ctrl+F leads to it.
pub(super) fn search_ui(ui: &mut Ui, text: &mut String, name: &str, width: f32) {
    let response = ui
        .add(field(text, name).id(Id::unique(name)).desired_width(width))
        .accessible_name(name);
    if ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::F)) {
        response.request_focus();
    }
}

/// Whether every word of the search, which is in lower case, occurs in the text.
pub(super) fn matches(search: &str, text: impl FnOnce() -> String) -> bool {
    search.trim().is_empty() || {
        let text = text().to_lowercase();
        search.split_whitespace().all(|word| text.contains(word))
    }
}

/// A choice of a few, side by side. Returns whether it changed.
pub(super) fn segments_ui<T: PartialEq + Copy>(
    ui: &mut Ui,
    value: &mut T,
    choices: &[(T, impl AsRef<str>)],
) -> bool {
    let (palette, before) = (Palette::of(ui), *value);
    let is_reversed = ui.layout().prefer_right_to_left();
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for step in 0..choices.len() {
            let index = if is_reversed {
                choices.len() - 1 - step
            } else {
                step
            };
            let (choice, text) = &choices[index];
            let [left, right] = [index == 0, index + 1 == choices.len()]
                .map(|is_end| u8::from(is_end) * (RADIUS - 1));
            let is_chosen = *choice == before;
            let text = RichText::new(text.as_ref()).color(if is_chosen {
                palette.accent
            } else {
                palette.weak
            });
            let button = Button::new(text)
                .selected(is_chosen)
                .corner_radius(CornerRadius {
                    nw: left,
                    sw: left,
                    ne: right,
                    se: right,
                });
            let response = ui.add(
                button
                    .fill(if is_chosen {
                        palette.selection()
                    } else {
                        palette.card
                    })
                    .stroke(palette.hairline()),
            );
            focus_ring(ui, &response);
            if response.clicked() {
                *value = *choice;
            }
        }
    });
    *value != before
}

/// A drop-down list.
pub(super) fn choice_ui<T: PartialEq + Clone>(
    ui: &mut Ui,
    name: &str,
    value: &mut T,
    choices: &[(T, String)],
    width: f32,
) {
    let chosen = choices
        .iter()
        .find(|choice| choice.0 == *value)
        .map_or("", |choice| &choice.1);
    ui.allocate_ui_with_layout(vec2(width, 26.0), Layout::top_down(Align::Min), |ui| {
        let combo = egui::ComboBox::from_id_salt(name)
            .width(width)
            .truncate()
            .selected_text(chosen)
            .icon(|ui, rect, _, _| {
                ui.painter().text(
                    rect.center(),
                    egui::Align2::CENTER_CENTER,
                    "▾",
                    theme::regular(BODY),
                    Palette::of(ui).weak,
                );
            });
        let shown = combo.show_ui(ui, |ui| {
            for (choice, text) in choices {
                if ui.selectable_value(value, choice.clone(), text).clicked() {
                    ui.close();
                }
            }
        });
        shown.response.accessible_name(name);
    });
}

pub(super) fn dashed_outline(painter: &egui::Painter, rect: egui::Rect, stroke: Stroke) {
    let corners = [
        rect.left_top(),
        rect.right_top(),
        rect.right_bottom(),
        rect.left_bottom(),
        rect.left_top(),
    ];
    painter.extend(egui::Shape::dashed_line(&corners, stroke, 5.0, 4.0));
}

/// For widgets that paint themselves.
pub(super) fn focus_ring(ui: &Ui, response: &Response) {
    if response.has_focus() {
        let stroke = Stroke::new(1.5, Palette::of(ui).accent);
        ui.painter()
            .rect_stroke(response.rect, RADIUS, stroke, egui::StrokeKind::Inside);
    }
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
}
