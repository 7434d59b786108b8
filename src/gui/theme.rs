//! The visual system: fonts, colours and spacing, for both themes.

use std::sync::Arc;

use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Margin, Shadow,
    Stroke, Style, TextStyle, Theme, Ui, vec2,
};

use crate::verdict::Verdict;

pub(super) const SMALL: f32 = 12.0;
pub(super) const BODY: f32 = 14.0;
pub(super) const CODE: f32 = 12.5;
pub(super) const TITLE: f32 = 19.0;
/// Between things that belong together. Twice this parts things that do not.
pub(super) const GAP: f32 = 8.0;
pub(super) const ROW: f32 = 26.0;
pub(super) const RADIUS: u8 = 6;

/// What kind of news a banner brings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tone {
    Info,
    Success,
    Warning,
    Error,
}

pub(super) struct Palette {
    pub page: Color32,
    pub panel: Color32,
    pub card: Color32,
    pub control: Color32,
    pub line: Color32,
    pub text: Color32,
    pub weak: Color32,
    pub accent: Color32,
    pub on_accent: Color32,
    pub good: Color32,
    pub bad: Color32,
    pub doubt: Color32,
    pub unnamed: Color32,
    /// For reasoners in charts. None is a verdict's colour.
    pub series: [Color32; 6],
}

const fn rgb(value: u32) -> Color32 {
    let [_, red, green, blue] = value.to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

const DARK: Palette = Palette {
    page: rgb(0x14161b),
    panel: rgb(0x1a1d23),
    card: rgb(0x1e2229),
    control: rgb(0x2b303a),
    line: rgb(0x313742),
    text: rgb(0xe2e5ea),
    weak: rgb(0x9aa3b1),
    accent: rgb(0x74abff),
    on_accent: rgb(0x0b1526),
    good: rgb(0x56cb93),
    bad: rgb(0xff8580),
    doubt: rgb(0xe6b84f),
    unnamed: rgb(0xc6a6ff),
    series: [
        rgb(0x8794a8),
        rgb(0x5b9bf5),
        rgb(0xb392f0),
        rgb(0x4cc4d6),
        rgb(0xe58fc4),
        rgb(0xc9b79c),
    ],
};

const LIGHT: Palette = Palette {
    page: rgb(0xf6f7f9),
    panel: rgb(0xeceef2),
    card: rgb(0xffffff),
    control: rgb(0xe1e5eb),
    line: rgb(0xd5dae2),
    text: rgb(0x1b2029),
    weak: rgb(0x586170),
    accent: rgb(0x1f5fd1),
    on_accent: rgb(0xffffff),
    good: rgb(0x126e42),
    bad: rgb(0xb92a2a),
    doubt: rgb(0x855700),
    unnamed: rgb(0x7440c9),
    series: [
        rgb(0x8490a3),
        rgb(0x3578e0),
        rgb(0x8d5fdc),
        rgb(0x1b9db1),
        rgb(0xcf5fa3),
        rgb(0x9a8463),
    ],
};

impl Palette {
    pub fn of(ui: &Ui) -> &'static Self {
        if ui.visuals().dark_mode {
            &DARK
        } else {
            &LIGHT
        }
    }

    pub fn verdict(&self, verdict: Verdict) -> Color32 {
        match verdict {
            Verdict::Complete => self.good,
            Verdict::Incomplete => self.bad,
            Verdict::Undecided => self.doubt,
        }
    }

    /// A background on which text of this colour can be read.
    pub fn tint(&self, colour: Color32) -> Color32 {
        self.card.lerp_to_gamma(colour, 0.13)
    }

    pub fn selection(&self) -> Color32 {
        self.card.lerp_to_gamma(self.accent, 0.2)
    }

    pub fn hairline(&self) -> Stroke {
        Stroke::new(1.0, self.line)
    }
}

/// Colour never carries a verdict alone.
pub(super) fn symbol(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Complete => "✔",
        Verdict::Incomplete => "✘",
        Verdict::Undecided => "?",
    }
}

pub(super) fn regular(size: f32) -> FontId {
    FontId::proportional(size)
}

pub(super) fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("bold".into()))
}

pub(super) fn mono() -> FontId {
    FontId::monospace(CODE)
}

pub(super) fn install(ctx: &Context) {
    ctx.set_fonts(fonts());
    ctx.style_mut_of(Theme::Dark, |style| apply(style, &DARK));
    ctx.style_mut_of(Theme::Light, |style| apply(style, &LIGHT));
}

/// DejaVu has the symbols of description logic, which egui's own fonts lack.
fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    for (name, bytes) in [
        ("regular", dejavu::sans_condensed::regular()),
        ("bold", dejavu::sans_condensed::bold()),
        ("mono", dejavu::sans_mono::regular()),
    ] {
        fonts
            .font_data
            .insert(name.to_owned(), Arc::new(FontData::from_static(bytes)));
    }
    for (family, own) in [
        (FontFamily::Proportional, &["regular"][..]),
        (FontFamily::Name("bold".into()), &["bold", "regular"]),
        (FontFamily::Monospace, &["mono", "regular"]),
    ] {
        let names = own
            .iter()
            .map(|&name| name.to_owned())
            .chain(fallbacks.iter().cloned());
        fonts.families.insert(family, names.collect());
    }
    fonts
}

fn apply(style: &mut Style, palette: &Palette) {
    style.text_styles = [
        (TextStyle::Small, regular(SMALL)),
        (TextStyle::Body, regular(BODY)),
        (TextStyle::Button, regular(BODY)),
        (TextStyle::Monospace, mono()),
        (TextStyle::Heading, bold(TITLE)),
    ]
    .into();
    style.interaction.tooltip_delay = 0.3;
    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(GAP, 6.0);
    spacing.button_padding = vec2(10.0, 4.0);
    spacing.interact_size.y = 26.0;
    spacing.extra_text_line_spacing = 2.0;
    spacing.menu_margin = Margin::same(8);
    spacing.tooltip_width = 440.0;
    spacing.combo_height = 420.0;
    spacing.icon_width = 16.0;
    spacing.icon_spacing = 7.0;
    spacing.scroll.dormant_handle_opacity = 0.35;
    spacing.scroll.floating_width = 4.0;

    let visuals = &mut style.visuals;
    visuals.panel_fill = palette.panel;
    visuals.window_fill = palette.card;
    visuals.window_stroke = palette.hairline();
    visuals.extreme_bg_color = palette.page;
    visuals.text_edit_bg_color = Some(if visuals.dark_mode {
        palette.page
    } else {
        palette.card
    });
    visuals.weak_text_color = Some(palette.weak);
    visuals.hyperlink_color = palette.accent;
    visuals.error_fg_color = palette.bad;
    visuals.warn_fg_color = palette.doubt;
    visuals.selection.bg_fill = palette.selection();
    visuals.selection.stroke = Stroke::new(1.0, palette.accent);
    visuals.menu_corner_radius = CornerRadius::same(RADIUS);
    visuals.popup_shadow = Shadow {
        offset: [0, 4],
        blur: 14,
        spread: 0,
        color: Color32::from_black_alpha(48),
    };
    // A blinking cursor would keep an idle window drawing.
    visuals.text_cursor.blink = false;
    visuals.text_cursor.stroke = Stroke::new(1.5, palette.accent);
    let is_dark = visuals.dark_mode;
    let edge = if is_dark {
        palette.line
    } else {
        palette.line.lerp_to_gamma(palette.text, 0.14)
    };
    let widgets = &mut visuals.widgets;
    let raised = palette.control.lerp_to_gamma(palette.text, 0.08);
    for (widget, fill, outline) in [
        (&mut widgets.noninteractive, palette.card, palette.line),
        (&mut widgets.inactive, palette.control, edge),
        (&mut widgets.hovered, raised, edge),
        // Also the look of the keyboard's focus, which must show on a button in the accent colour.
        (&mut widgets.active, raised, palette.text),
        (&mut widgets.open, raised, palette.line),
    ] {
        // Of check boxes, which have no text to show where they are.
        widget.bg_fill = if is_dark {
            fill.lerp_to_gamma(palette.text, 0.1)
        } else {
            palette.card
        };
        widget.weak_bg_fill = fill;
        widget.bg_stroke = Stroke::new(1.0, outline);
        widget.fg_stroke = Stroke::new(1.3, palette.text);
        widget.corner_radius = CornerRadius::same(RADIUS - 1);
        widget.expansion = 0.0;
    }
    widgets.active.bg_stroke.width = 2.0;
}
