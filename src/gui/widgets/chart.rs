//! Bar charts that stay where they are. A click on a bar says which it was.

use egui::{Align, CursorIcon, Rect, Response, Role, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};
use egui_plot::{AxisHints, Bar, BarChart, GridMark, Plot};

use super::{Row, cut, faint, number};
use crate::gui::theme::{self, Palette, SMALL};

/// Of the room for one group, what its bars take.
const FILL: f64 = 0.78;

/// Percentages in groups, with one colour for each series.
pub(in crate::gui) struct Chart<'a> {
    pub name: &'a str,
    pub groups: Vec<String>,
    pub series: Vec<String>,
    pub bars: Vec<ChartBar>,
}

pub(in crate::gui) struct ChartBar {
    pub group: usize,
    pub series: usize,
    pub value: f64,
    pub tooltip: String,
}

fn still<'a>(name: &str, height: f32) -> Plot<'a> {
    Plot::new(name)
        .height(height)
        .min_size(vec2(32.0, 16.0))
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .allow_double_click_reset(false)
        .sense(Sense::CLICK)
        .show_x(false)
        .show_y(false)
        .show_background(false)
}

fn marks(count: usize, step: f64) -> Vec<GridMark> {
    // So large a step that no mark is faded for standing too close to the next.
    (0..count)
        .map(|at| GridMark {
            value: at as f64 * step,
            step_size: 1e6,
        })
        .collect()
}

fn is_clicked(response: Response, tooltip: &str) -> bool {
    response
        .on_hover_cursor(CursorIcon::PointingHand)
        .on_hover_text_at_pointer(tooltip)
        .clicked()
}

impl Chart<'_> {
    /// Returns the group and the series of the bar that was clicked.
    pub fn ui(&self, ui: &mut Ui) -> Option<(usize, usize)> {
        let palette = Palette::of(ui);
        let colour = |series: usize| palette.series[series % palette.series.len()];
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(4.0, 0.0);
            for (series, name) in self.series.iter().enumerate() {
                ui.colored_label(colour(series), "■");
                ui.add(egui::Label::new(faint(cut(name, 32))).extend());
                ui.add_space(8.0);
            }
        });
        let width = FILL / self.series.len() as f64;
        let middle =
            |bar: &ChartBar| bar.group as f64 - FILL / 2.0 + width * (bar.series as f64 + 0.5);
        // A stub shows that zero was measured.
        let bars = self.bars.iter().map(|bar| {
            Bar::new(middle(bar), bar.value.max(1.5))
                .width(width * 0.9)
                .fill(colour(bar.series))
                .stroke(Stroke::NONE)
        });
        let slots = self.groups.len().max(3);
        let letters = ((ui.available_width() - 44.0) / slots as f32 / 6.2) as usize;
        let plain = |axis: AxisHints<'static>| {
            axis.tick_label_font(theme::regular(SMALL))
                .tick_label_color(palette.weak)
        };
        let names: Vec<String> = self.groups.iter().map(|name| cut(name, letters)).collect();
        let shown = still(self.name, 170.0)
            .show_grid([false, true])
            .grid_color(palette.line)
            .x_grid_spacer(|_| marks(self.groups.len(), 1.0))
            .y_grid_spacer(|_| marks(5, 25.0))
            .custom_x_axes(vec![plain(AxisHints::new_x().formatter(move |mark, _| {
                names.get(mark.value as usize).cloned().unwrap_or_default()
            }))])
            .custom_y_axes(vec![plain(
                AxisHints::new_y()
                    .min_thickness(38.0)
                    .formatter(|mark, _| format!("{}%", mark.value)),
            )])
            .show(ui, |plot| {
                let centre = (self.groups.len() as f64 - 1.0) / 2.0;
                plot.set_plot_bounds_x(centre - slots as f64 / 2.0..=centre + slots as f64 / 2.0);
                plot.set_plot_bounds_y(-6.0..=107.0);
                plot.bar_chart(BarChart::new(self.name, bars.collect()).allow_hover(false));
            });
        shown
            .response
            .widget_info(|| WidgetInfo::labeled(Role::Figure, true, self.name));
        let at = shown
            .transform
            .value_from_position(shown.response.hover_pos()?);
        let bar = self
            .bars
            .iter()
            .find(|bar| (middle(bar) - at.x).abs() <= width / 2.0)?;
        is_clicked(shown.response, &bar.tooltip).then_some((bar.group, bar.series))
    }
}

/// Counts as bars that lie beside their names. Each has a name, a count and a tooltip.
pub(in crate::gui) fn ranking_ui(
    ui: &mut Ui,
    name: &str,
    bars: &[(String, usize, String)],
) -> Option<usize> {
    let (palette, height) = (Palette::of(ui), theme::ROW * bars.len() as f32);
    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    let (names, plot) = area.split_left_right_at_fraction(0.62);
    let most = bars.iter().map(|bar| bar.1).max().unwrap_or(1) as f64;
    let shapes = bars.iter().enumerate().map(|(index, bar)| {
        Bar::new(-(index as f64), bar.1 as f64)
            .width(0.6)
            .fill(palette.series[1])
            .stroke(Stroke::NONE)
    });
    let shown = still(name, height).show_axes(false).show_grid(false).show(
        &mut ui.new_child(egui::UiBuilder::new().max_rect(plot)),
        |plot| {
            plot.set_plot_bounds_x(0.0..=most * 1.25);
            plot.set_plot_bounds_y(0.5 - bars.len() as f64..=0.5);
            plot.bar_chart(
                BarChart::new(name, shapes.collect())
                    .horizontal()
                    .allow_hover(false),
            );
        },
    );
    shown
        .response
        .widget_info(|| WidgetInfo::labeled(Role::Figure, true, name));
    let mut clicked = None;
    for (index, (title, amount, tooltip)) in bars.iter().enumerate() {
        let rect = Rect::from_min_size(
            pos2(area.left(), area.top() + theme::ROW * index as f32),
            vec2(area.width(), theme::ROW),
        );
        let mut row = Row::new(ui, index, rect);
        row.code(rect.with_max_x(names.right() - 12.0), title);
        let end = shown.transform.position_from_point_x(*amount as f64);
        row.styled(
            rect.with_min_x(end + 6.0),
            Align::Min,
            &number(*amount),
            theme::regular(SMALL),
            palette.weak,
        );
        let response = ui.interact(rect, ui.make_persistent_id((name, index)), Sense::click());
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Button, true, format!("{name}: {title}, {amount}"))
        });
        super::focus_ring(ui, &response);
        if is_clicked(response, tooltip) {
            clicked = Some(index);
        }
    }
    clicked
}
