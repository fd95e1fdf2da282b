//! The shape of a display, and how sources are brought to it.

use std::time::Duration;

use anyhow::Result;

use crate::{
    Fit, Picture, Scaler, Size, Source, Step,
    cube::{Cube, Face, Mapping, Panel, Projector},
    source::Next,
};

/// What pictures are made for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stage {
    /// The canvas.
    pub size: Size,
    /// One panel. Diagnostic patterns repeat on each.
    pub panel: Size,
    /// The panels' row addresses, if a card has told them.
    pub scan: Option<usize>,
    /// The cube that a layout makes of the canvas.
    pub cube: Option<Cube>,
}

impl Stage {
    /// A flat canvas of 64x64 panels, or of the largest halves of that which tile it.
    pub fn flat(size: Size) -> Self {
        let side = |px: usize| {
            [64, 32, 16]
                .into_iter()
                .find(|&side| px.is_multiple_of(side))
                .unwrap_or(px)
        };
        Self {
            size,
            panel: Size::new(side(size.width), side(size.height)),
            scan: None,
            cube: None,
        }
    }

    /// Makes the canvas a cube of a layout's panels, if it has any.
    pub fn with_panels(self, panels: &[Panel]) -> Result<Self> {
        let cube = (!panels.is_empty()).then(|| Cube::new(self.size, panels));
        Ok(Self {
            cube: cube.transpose()?,
            ..self
        })
    }

    /// The layout's cube, or else the canvas's six squares in the default order.
    pub fn as_cube(&self) -> Result<Cube> {
        self.cube
            .clone()
            .map_or_else(|| Cube::in_default_order(self.size), Ok)
    }

    /// The size of picture that reaches the LEDs unscaled under a mapping.
    pub fn input_size(&self, mapping: Mapping) -> Result<Size> {
        match mapping {
            Mapping::Flat => Ok(self.size),
            _ => Ok(self.as_cube()?.input_size(mapping)),
        }
    }

    /// Scales and maps a source to the canvas.
    ///
    /// With no `mapping`, a layout's cube shows the picture on each face, unless the picture has
    /// exactly the canvas's size.
    pub fn fit(
        &self,
        source: Box<dyn Source>,
        fit: Fit,
        mapping: Option<Mapping>,
    ) -> Result<Box<dyn Source>> {
        let passes_canvas = mapping.is_none().then_some(self.size);
        let mapping = mapping.unwrap_or(if self.cube.is_some() {
            Mapping::Same
        } else {
            Mapping::Flat
        });
        let projector = match mapping {
            Mapping::Flat => None,
            _ => Some(Projector::new(&self.as_cube()?, mapping)),
        };
        // An equirectangular picture spans the whole sphere, whatever its shape.
        let fit = if mapping == Mapping::Sphere {
            Fit::Stretch
        } else {
            fit
        };
        let scaler = Scaler::new(self.input_size(mapping)?, fit);
        Ok(Box::new(Fitted {
            source,
            scaler,
            projector,
            passes_canvas,
        }))
    }

    /// Plays each source on its faces of the cube. Other faces stay dark.
    pub fn faces(
        &self,
        sources: Vec<(Vec<Face>, Box<dyn Source>)>,
        fit: Fit,
    ) -> Result<Box<dyn Source>> {
        let cube = self.as_cube()?;
        let face = Self::flat(cube.face_size());
        let fitted = sources
            .into_iter()
            .map(|(faces, source)| Ok((faces, face.fit(source, fit, None)?)));
        Ok(cube.with_faces(fitted.collect::<Result<_>>()?))
    }
}

struct Fitted {
    source: Box<dyn Source>,
    scaler: Scaler,
    projector: Option<Projector>,
    /// A picture of this size goes out as it is.
    passes_canvas: Option<Size>,
}

impl Source for Fitted {
    fn advance(&mut self) -> Result<Option<Step>> {
        self.source.advance()
    }

    fn poll(&mut self, patience: Duration) -> Result<Next> {
        self.source.poll(patience)
    }

    fn picture(&mut self) -> &Picture {
        let picture = self.source.picture();
        if Some(picture.size()) == self.passes_canvas {
            return picture;
        }
        let scaled = self.scaler.scale(picture);
        self.projector
            .as_mut()
            .map_or(scaled, |projector| projector.project(scaled))
    }

    fn length(&self) -> Option<Duration> {
        self.source.length()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{frames, script};

    #[test]
    fn a_cube_shows_a_picture_on_each_face_unless_it_has_the_size_of_the_canvas() {
        let size = Size::new(6, 1);
        let stage = Stage {
            cube: Cube::in_default_order(size).ok(),
            ..Stage::flat(size)
        };
        let mut source = stage
            .fit(script(&[("G", 1), ("RGBYCM", 1)]), Fit::Contain, None)
            .unwrap();
        assert_eq!(frames(&mut *source, 9), ["GGGGGG 1", "RGBYCM 1"]);
    }
}
