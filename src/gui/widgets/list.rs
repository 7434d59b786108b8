//! A list of any length. Only the rows on screen are drawn, and it is one stop for the Tab key.

use std::sync::Arc;

use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align, Color32, EventFilter, FontId, Galley, Id, Key, Modifiers, Painter, Rangef, Rect, Role,
    ScrollArea, Sense, Ui, WidgetInfo, pos2, vec2,
};

use super::code::coloured;
use super::{card, code_job, focus_ring};
use crate::gui::theme::{self, BODY, Palette, ROW};

pub(in crate::gui) struct List<'a> {
    pub name: &'a str,
    pub len: usize,
    pub selected: Option<usize>,
    pub row_height: f32,
}

#[derive(Default)]
pub(in crate::gui) struct Picked {
    /// By a click or a key.
    pub row: Option<usize>,
    /// Which row was clicked, and how far from its left edge.
    pub click: Option<(usize, f32)>,
    /// The arrow to the left or the right, as -1 or 1.
    pub sideways: i8,
}

/// One row, to be painted on. Its texts become its accessible name.
pub(in crate::gui) struct Row<'a> {
    pub index: usize,
    pub rect: Rect,
    pub palette: &'static Palette,
    pub painter: &'a Painter,
    texts: Vec<String>,
    is_cut: bool,
}

impl<'a> List<'a> {
    pub fn new(name: &'a str, len: usize, selected: Option<usize>) -> Self {
        Self {
            name,
            len,
            selected,
            row_height: ROW,
        }
    }

    /// Takes all the room that is left.
    pub fn ui(&self, ui: &mut Ui, paint: impl FnMut(&mut Row<'_>)) -> Picked {
        self.with_header_ui(ui, |_| {}, paint)
    }

    pub fn with_header_ui(
        &self,
        ui: &mut Ui,
        header: impl FnOnce(&mut Ui),
        mut paint: impl FnMut(&mut Row<'_>),
    ) -> Picked {
        let id = Id::unique(("list", self.name));
        let whole = ui.interact(
            ui.available_rect_before_wrap(),
            id,
            Sense::focusable_noninteractive(),
        );
        whole.widget_info(|| WidgetInfo::labeled(Role::ListBox, true, self.name));
        let mut picked = self.keys(ui, id);
        let selected = picked.row.or(self.selected);
        let has_moved = ui
            .data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(id), selected))
            != selected;
        card(ui).inner_margin(4).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            header(ui);
            let area = ScrollArea::vertical()
                .id_salt(self.name)
                .auto_shrink(false)
                .animated(false);
            area.show_rows(ui, self.row_height, self.len, |ui, rows| {
                if let Some(index) = selected.filter(|_| has_moved) {
                    let top =
                        ui.cursor().top() + (index as f32 - rows.start as f32) * self.row_height;
                    // With a neighbour on each side, so that a heading above it shows too.
                    let span = top - self.row_height..=top + 2.0 * self.row_height;
                    let align = (!rows.contains(&index)
                        && index.abs_diff(rows.end) > 2
                        && index.abs_diff(rows.start) > 2)
                        .then_some(Align::Center);
                    ui.scroll_to_rect(Rect::from_x_y_ranges(ui.max_rect().x_range(), span), align);
                }
                for index in rows {
                    if let Some(x) = self.row_ui(ui, index, selected == Some(index), &mut paint) {
                        (picked.row, picked.click) = (Some(index), Some((index, x)));
                        ui.memory_mut(|memory| memory.stop_text_input());
                    }
                }
            });
        });
        focus_ring(ui, &whole);
        if picked.row.is_some() || picked.sideways != 0 {
            ui.ctx().request_repaint();
        }
        picked
    }

    /// Returns where it was clicked.
    fn row_ui(
        &self,
        ui: &mut Ui,
        index: usize,
        is_selected: bool,
        paint: &mut impl FnMut(&mut Row<'_>),
    ) -> Option<f32> {
        let palette = Palette::of(ui);
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), self.row_height), Sense::CLICK);
        if is_selected || response.hovered() {
            ui.painter().rect_filled(
                rect,
                4,
                if is_selected {
                    palette.selection()
                } else {
                    palette.tint(palette.weak)
                },
            );
        } else if index % 2 == 1 {
            // Leads the eye from a name to its marks, across a wide window.
            let stripe = palette.card.lerp_to_gamma(palette.weak, 0.04);
            ui.painter().rect_filled(rect, 4, stripe);
        }
        let mut row = Row::new(ui, index, rect);
        paint(&mut row);
        let Row { texts, is_cut, .. } = row;
        response.widget_info(|| {
            WidgetInfo::selected(Role::ListBoxOption, true, is_selected, texts.join(" "))
        });
        let response = if is_cut {
            response.on_hover_text_at_pointer(texts.join("\n"))
        } else {
            response
        };
        response.clicked().then(|| {
            response
                .interact_pointer_pos()
                .map_or(rect.width(), |at| at.x - rect.left())
        })
    }

    /// The keys are the list's while it has the focus, or nothing has.
    fn keys(&self, ui: &Ui, id: Id) -> Picked {
        let filter = EventFilter {
            vertical_arrows: true,
            horizontal_arrows: true,
            ..EventFilter::default()
        };
        let has_keys = ui.memory_mut(|memory| {
            memory.set_focus_lock_filter(id, filter);
            memory.focused().is_none_or(|focused| focused == id)
                && memory.top_modal_layer().is_none()
        });
        let mut picked = Picked::default();
        if !has_keys || self.len == 0 || ui.ctx().any_popup_open() {
            return picked;
        }
        let page = (ui.available_height() / self.row_height) as isize;
        let all = self.len as isize;
        let presses =
            |key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)) as isize;
        let steps = [
            (Key::ArrowUp, -1),
            (Key::ArrowDown, 1),
            (Key::PageUp, -page),
            (Key::PageDown, page),
            (Key::Home, -all),
            (Key::End, all),
        ];
        let step: isize = steps
            .into_iter()
            .map(|(key, step)| presses(key) * step)
            .sum();
        if step != 0 {
            picked.row = Some(
                (self.selected.map_or(-1, |index| index as isize) + step).clamp(0, all - 1)
                    as usize,
            );
        }
        picked.sideways = (presses(Key::ArrowRight) - presses(Key::ArrowLeft)).signum() as i8;
        if step != 0 || picked.sideways != 0 {
            ui.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
        }
        picked
    }
}

impl<'a> Row<'a> {
    pub fn new(ui: &'a Ui, index: usize, rect: Rect) -> Self {
        Self {
            index,
            rect,
            palette: Palette::of(ui),
            painter: ui.painter(),
            texts: Vec::new(),
            is_cut: false,
        }
    }

    /// From so far inside the left edge to so far inside the right one.
    pub fn between(&self, left: f32, right: f32) -> Rect {
        Rect::from_x_y_ranges(
            Rangef::new(self.rect.left() + left, self.rect.right() - right),
            self.rect.y_range(),
        )
    }

    /// A column that starts so far from the right edge.
    pub fn column(&self, start: f32, width: f32) -> Rect {
        self.between(self.rect.width() - start, start - width)
    }

    /// The upper and the lower line of a place in a tall row.
    pub fn lines(place: Rect) -> (Rect, Rect) {
        place
            .shrink2(vec2(0.0, 4.0))
            .split_top_bottom_at_fraction(0.5)
    }

    pub fn text(&mut self, place: Rect, text: &str, colour: Color32) -> f32 {
        self.styled(place, Align::Min, text, theme::regular(BODY), colour)
    }

    pub fn styled(
        &mut self,
        place: Rect,
        align: Align,
        text: &str,
        font: FontId,
        colour: Color32,
    ) -> f32 {
        let galley = self.lay_out(
            place,
            LayoutJob::simple_singleline(text.to_owned(), font, colour),
        );
        self.paint(place, align, galley)
    }

    pub fn code(&mut self, place: Rect, text: &str) {
        self.code_in(place, text, theme::mono());
    }

    /// In the colours of code, but in the font that fits more.
    pub fn narrow_code(&mut self, place: Rect, text: &str) {
        self.code_in(place, text, theme::regular(BODY - 1.0));
    }

    fn code_in(&mut self, place: Rect, text: &str, font: FontId) {
        // egui gives each section one direction, so a right-to-left name needs one of its own.
        let galley = if text.contains(|c| matches!(c, '\u{590}'..='\u{8ff}')) {
            let mut job = code_job(self.palette, text);
            for section in &mut job.sections {
                section.format.font_id = font.clone();
            }
            self.lay_out(place, job)
        } else {
            let job = LayoutJob::simple_singleline(text.to_owned(), font, self.palette.text);
            Arc::new(coloured(self.palette, &self.lay_out(place, job)))
        };
        self.paint(place, Align::Min, galley);
    }

    /// A symbol that the accessible name has in words.
    pub fn mark(&mut self, place: Rect, symbol: &str, colour: Color32, meaning: &str) {
        self.painter.text(
            place.center(),
            egui::Align2::CENTER_CENTER,
            symbol,
            theme::bold(BODY - 1.0),
            colour,
        );
        self.texts
            .extend((!meaning.is_empty()).then(|| meaning.to_owned()));
    }

    /// All the texts, and whether any was cut short.
    pub fn finish(self) -> (String, bool) {
        (self.texts.join(" "), self.is_cut)
    }

    fn lay_out(&mut self, place: Rect, mut job: LayoutJob) -> Arc<Galley> {
        self.texts.push(job.text.clone());
        job.break_on_newline = false;
        job.wrap = TextWrapping::truncate_at_width(place.width().max(1.0));
        let galley = self.painter.layout_job(job);
        self.is_cut |= galley.elided;
        galley
    }

    /// Returns the width that was used.
    fn paint(&self, place: Rect, align: Align, galley: Arc<Galley>) -> f32 {
        let size = galley.size();
        let left = align.align_size_within_range(size.x, place.x_range()).min;
        self.painter.galley(
            pos2(left, place.center().y - size.y / 2.0),
            galley,
            self.palette.text,
        );
        size.x
    }
}
