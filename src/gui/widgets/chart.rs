//! Bar charts in groups, each with a name. A click on a bar says which it was.

use egui::{Color32, CursorIcon, Role, Sense, Stroke, Ui, WidgetInfo, vec2};
use egui_plot::{Bar, BarChart, GridMark, Plot};

use super::faint;
use crate::gui::theme::Palette;

/// Of the room for one group, what its bars take.
const FILL: f64 = 0.78;

pub(in crate::gui) struct Chart<'a> {
    pub name: &'a str,
    pub groups: Vec<String>,
    /// One colour for each. A single one gets no legend.
    pub series: Vec<String>,
    pub bars: Vec<ChartBar>,
    /// Otherwise the values are counts.
    pub is_percent: bool,
}

pub(in crate::gui) struct ChartBar {
    pub group: usize,
    pub series: usize,
    pub value: f64,
    pub tooltip: String,
}

impl Chart<'_> {
    /// Returns the group and the series of the bar that was clicked.
    pub fn ui(&self, ui: &mut Ui) -> Option<(usize, usize)> {
        let palette = Palette::of(ui);
        let colour = |series: usize| match self.series.len() {
            1 => palette.series[1],
            _ => palette.series[series % palette.series.len()],
        };
        if self.series.len() > 1 {
            self.legend_ui(ui, &colour);
        }
        let width = FILL / self.series.len() as f64;
        let middle =
            |bar: &ChartBar| bar.group as f64 - FILL / 2.0 + width * (bar.series as f64 + 0.5);
        let top = if self.is_percent {
            100.0
        } else {
            self.bars.iter().map(|bar| bar.value).fold(1.0, f64::max)
        };
        // A stub shows that zero was measured.
        let bars = self.bars.iter().map(|bar| {
            let shape =
                Bar::new(middle(bar), bar.value.max(top / 80.0)).width((width * 0.9).min(0.5));
            shape.fill(colour(bar.series)).stroke(Stroke::NONE)
        });
        let step = if self.is_percent {
            25.0
        } else {
            round_step(top)
        };
        let marks = |count: usize, step: f64| {
            (0..count).map(move |at| GridMark {
                value: at as f64 * step,
                step_size: 1e6,
            })
        };
        let slots = self.groups.len().max(3);
        let letters = ((ui.available_width() - 44.0) / slots as f32 / 6.6) as usize;
        let shown = Plot::new(self.name)
            .height(170.0)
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
            .show_grid([false, true])
            .grid_color(palette.line)
            .y_axis_min_width(38.0)
            .x_grid_spacer(|_| marks(self.groups.len(), 1.0).collect())
            .y_grid_spacer(|_| marks((top / step) as usize + 1, step).collect())
            .x_axis_formatter(|mark, _| {
                self.groups
                    .get(mark.value as usize)
                    .map(|name| cut(name, letters))
                    .unwrap_or_default()
            })
            .y_axis_formatter(|mark, _| {
                format!("{}{}", mark.value, if self.is_percent { "%" } else { "" })
            })
            .show(ui, |plot| {
                plot.set_plot_bounds_x(-0.5..=slots as f64 - 0.5);
                plot.set_plot_bounds_y(-0.06 * top..=1.07 * top);
                plot.bar_chart(BarChart::new(self.name, bars.collect()).allow_hover(false));
            });
        let response = shown.response;
        response.widget_info(|| WidgetInfo::labeled(Role::Figure, true, self.name));
        let at = shown.transform.value_from_position(response.hover_pos()?);
        let bar = self
            .bars
            .iter()
            .find(|bar| (middle(bar) - at.x).abs() <= width / 2.0)?;
        let response = response
            .on_hover_cursor(CursorIcon::PointingHand)
            .on_hover_text_at_pointer(&bar.tooltip);
        response.clicked().then_some((bar.group, bar.series))
    }

    fn legend_ui(&self, ui: &mut Ui, colour: &dyn Fn(usize) -> Color32) {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(4.0, 0.0);
            for (series, name) in self.series.iter().enumerate() {
                ui.colored_label(colour(series), "■");
                ui.add(egui::Label::new(faint(cut(name, 32))).extend());
                ui.add_space(8.0);
            }
        });
    }
}

/// 1, 2 or 5 times a power of ten, for about four lines.
fn round_step(top: f64) -> f64 {
    let power = 10_f64.powf((top / 4.0).max(1.0).log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|step| top / step <= 5.0)
        .unwrap_or(10.0 * power)
}

fn cut(text: &str, letters: usize) -> String {
    if text.chars().count() <= letters.max(3) {
        return text.to_owned();
    }
    text.chars().take(letters.max(3) - 1).chain(['…']).collect()
}
