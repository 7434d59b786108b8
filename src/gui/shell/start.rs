//! The start screen.

use std::sync::LazyLock;

use egui::{
    Align, ColorImage, Id, Key, Label, RichText, Role, Sense, StrokeKind, TextureHandle, Ui,
    WidgetInfo, vec2,
};

use crate::gui::store::{Command, Purpose, Store};
use crate::gui::theme::{self, BODY, GAP, Palette, RADIUS, SMALL, Tone};
use crate::gui::widgets::{
    Row, banner_ui, count, faint, field, focus_ring, page_ui, primary, section_ui,
};
use crate::project::{Project, SAMPLES, Sample};
use crate::strings::file_name;

const WIDTH: f32 = 780.0;

static PROJECTS: LazyLock<Vec<Project>> =
    LazyLock::new(|| SAMPLES.iter().map(Sample::project).collect());

pub(super) fn open_sample(sample: &Sample) -> Command {
    Command::Open(vec![format!("sample:{}", sample.name).into()])
}

pub(super) fn start_ui(ui: &mut Ui, store: &mut Store) {
    let height = ui.available_height();
    page_ui(ui, "start", |ui| {
        ui.add_space(((height - 560.0) * 0.35).max(GAP));
        ui.horizontal_top(|ui| {
            ui.add_space(((ui.available_width() - WIDTH) / 2.0).max(0.0));
            ui.vertical(|ui| {
                ui.set_width(ui.available_width().min(WIDTH));
                heading_ui(ui);
                ui.add_space(2.0 * GAP);
                orphans_ui(ui, store);
                open_ui(ui, store);
                ui.add_space(GAP);
                section_ui(ui, "Or try a sample");
                ui.columns(SAMPLES.len(), |columns| {
                    for ((ui, sample), project) in columns.iter_mut().zip(&SAMPLES).zip(&*PROJECTS)
                    {
                        if sample_ui(ui, project) {
                            store.commands.push(open_sample(sample));
                        }
                    }
                });
                recent_ui(ui, store);
            });
        });
    });
}

fn heading_ui(ui: &mut Ui) {
    let id = Id::unique("icon");
    let texture = ui
        .data(|data| data.get_temp::<TextureHandle>(id))
        .unwrap_or_else(|| {
            let icon = crate::gui::icon();
            let image = ColorImage::from_rgba_unmultiplied(
                [icon.width as usize, icon.height as usize],
                &icon.rgba,
            );
            let options =
                egui::TextureOptions::LINEAR.with_mipmap_mode(Some(egui::TextureFilter::Linear));
            let texture = ui.load_texture("icon", image, options);
            ui.data_mut(|data| data.insert_temp(id, texture.clone()));
            texture
        });
    ui.horizontal_top(|ui| {
        ui.add(egui::Image::new((texture.id(), vec2(76.0, 76.0))).alt_text("Lacuna's icon"));
        ui.add_space(GAP);
        ui.vertical(|ui| {
            ui.label(RichText::new("Lacuna").font(theme::bold(28.0)));
            let promise = "Proves that your OWL reasoner returns every answer to a query, whatever the data, \
                           or shows you the smallest data on which it does not.";
            ui.label(RichText::new(promise).size(BODY + 1.5).weak());
        });
    });
}

pub(super) fn orphans_ui(ui: &mut Ui, store: &mut Store) {
    let mut discarded = None;
    for (index, orphan) in store.orphans.iter().enumerate() {
        let text = format!(
            "Lacuna ended with unsaved changes to {}.",
            orphan.input.title()
        );
        banner_ui(ui, Tone::Warning, &text, |ui| {
            if ui.button("Discard").clicked() {
                discarded = Some(index);
            }
            if ui.add(primary(ui, "Recover")).clicked() {
                store
                    .commands
                    .push(Command::Recover(Box::new(orphan.input.clone())));
            }
        });
    }
    if let Some(index) = discarded {
        store.orphans.remove(index).remove();
    }
}

fn open_ui(ui: &mut Ui, store: &mut Store) {
    ui.horizontal(|ui| {
        if ui
            .add(primary(ui, "Open an ontology or a project…").min_size(vec2(254.0, 32.0)))
            .clicked()
        {
            store.commands.push(Command::Choose(Purpose::Open));
        }
        let id = Id::unique("start path");
        let mut path: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
        let edit = field(
            &mut path,
            "or type a path and press Enter, or drop a file here",
        )
        .margin(egui::Margin::symmetric(10, 7));
        let response = ui
            .add(edit.desired_width(f32::INFINITY))
            .accessible_name("Path of the file to open");
        if response.lost_focus()
            && ui.input(|input| input.key_pressed(Key::Enter))
            && !path.trim().is_empty()
        {
            store
                .commands
                .push(Command::Open(vec![super::path::typed(&path)]));
        }
        ui.data_mut(|data| data.insert_temp(id, path));
    });
    match &store.opening {
        Some((name, _)) => {
            ui.label(faint(format!("Reading {name}…")).color(Palette::of(ui).accent))
        }
        None => ui.label(faint(
            "RDF/XML, Turtle, N-Triples, JSON-LD, OWL/XML, functional or Manchester syntax",
        )),
    };
}

fn sample_ui(ui: &mut Ui, project: &Project) -> bool {
    let palette = Palette::of(ui);
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), 124.0), Sense::click());
    let outline = egui::Stroke::new(
        1.0,
        if response.hovered() {
            palette.accent
        } else {
            palette.line
        },
    );
    ui.painter()
        .rect(rect, RADIUS + 2, palette.card, outline, StrokeKind::Inside);
    let inner = rect.shrink(14.0);
    let mut row = Row::new(ui, 0, inner.with_max_y(inner.top() + 18.0));
    row.styled(
        row.rect,
        Align::Min,
        &project.name,
        theme::bold(BODY + 1.0),
        palette.text,
    );
    row.styled(
        row.rect,
        Align::Max,
        &count(project.queries.len(), "query"),
        theme::regular(SMALL),
        palette.weak,
    );
    let mut text = ui.new_child(
        egui::UiBuilder::new()
            .max_rect(inner.with_min_y(inner.top() + 26.0))
            .layout(egui::Layout::top_down(Align::Min)),
    );
    text.add(
        Label::new(RichText::new(&project.description).size(BODY - 1.0).weak()).selectable(false),
    );
    response.widget_info(|| {
        WidgetInfo::labeled(
            Role::Button,
            true,
            format!("Open the sample {}", project.name),
        )
    });
    focus_ring(ui, &response);
    response
        .on_hover_cursor(egui::CursorIcon::PointingHand)
        .clicked()
}

fn recent_ui(ui: &mut Ui, store: &mut Store) {
    if store.preferences.recent.is_empty() {
        return;
    }
    ui.add_space(GAP);
    section_ui(ui, "Recent");
    ui.spacing_mut().item_spacing.y = 0.0;
    for path in &store.preferences.recent {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), theme::ROW), Sense::click());
        let mut row = Row::new(ui, 0, rect);
        if response.hovered() {
            ui.painter().rect_filled(rect, RADIUS, row.palette.control);
        }
        let used = row.text(
            row.between(8.0, 200.0),
            &file_name(path),
            row.palette.accent,
        );
        let folder = path.parent().unwrap_or(path).display().to_string();
        row.styled(
            row.between(used + 20.0, 8.0),
            Align::Min,
            &folder,
            theme::regular(SMALL + 0.5),
            row.palette.weak,
        );
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Button, true, format!("Open {}", path.display()))
        });
        focus_ring(ui, &response);
        if response.clicked() {
            store.commands.push(Command::Open(vec![path.clone()]));
        }
    }
}
