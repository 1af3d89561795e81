//! Reads the JSON that the other module wrote. Both modules are compiled with this file.
//!
//! A general reader makes serde compile every struct twice, for fields in any order, with a message for each mistake.
//! Here the text is known to be `serde_json`'s own, from the same release: it has no blanks, and a struct's fields stand
//! in their order. So a struct is read as a sequence, which takes a fraction of the code.

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, IntoDeserializer, MapAccess, SeqAccess, VariantAccess,
    Visitor,
};
use serde_json::Number;
use std::borrow::Cow;
use std::fmt;

/// The value that `serde_json::to_string` wrote as this text.
pub fn read<T: de::DeserializeOwned>(text: &str) -> Option<T> {
    let mut reader = Reader { rest: text, fields: &[], is_left_out: false };
    T::deserialize(&mut reader).ok().filter(|_| reader.rest.is_empty())
}

/// The text is not what the other module writes. Nobody could mend that, so no reason is kept.
#[derive(Debug)]
struct Garbled;

impl fmt::Display for Garbled {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a garbled message")
    }
}

impl std::error::Error for Garbled {}

impl de::Error for Garbled {
    fn custom<T: fmt::Display>(_: T) -> Garbled {
        Garbled
    }
}

type Read<T> = Result<T, Garbled>;
type Names = &'static [&'static str];

struct Reader<'de> {
    rest: &'de str,
    /// The fields that are still to come of the innermost struct.
    fields: Names,
    /// Set while the value of a field is asked for that the text does not have.
    is_left_out: bool,
}

// These are not generic, and are kept out of line, so that each type's own code is only a list of calls.
impl<'de> Reader<'de> {
    #[inline(never)]
    fn take(&mut self, sign: u8) -> bool {
        let is_next = !self.is_left_out && self.rest.as_bytes().first() == Some(&sign);
        if is_next {
            self.rest = &self.rest[1..];
        }
        is_next
    }

    fn expect(&mut self, sign: u8) -> Read<()> {
        if self.take(sign) { Ok(()) } else { Err(Garbled) }
    }

    /// What stands before the next sign of JSON, as a number or `true` does.
    fn word(&mut self) -> Read<&'de str> {
        let is_quoted_key = self.take(b'"');
        let length = self.rest.bytes().position(|byte| matches!(byte, b',' | b']' | b'}' | b'"'));
        let (word, rest) = self.rest.split_at(length.unwrap_or(self.rest.len()));
        if self.is_left_out {
            return Err(Garbled);
        }
        self.rest = rest;
        if is_quoted_key {
            self.expect(b'"')?;
        }
        Ok(word)
    }

    #[inline(never)]
    fn take_null(&mut self) -> bool {
        if self.is_left_out {
            return true;
        }
        self.rest.strip_prefix("null").map(|rest| self.rest = rest).is_some()
    }

    #[inline(never)]
    fn truth(&mut self) -> Read<bool> {
        self.word()?.parse().or(Err(Garbled))
    }

    #[inline(never)]
    fn natural(&mut self) -> Read<u64> {
        self.word()?.parse().or(Err(Garbled))
    }

    #[inline(never)]
    fn number(&mut self) -> Read<Number> {
        self.word()?.parse().or(Err(Garbled))
    }

    #[inline(never)]
    fn text(&mut self) -> Read<Cow<'de, str>> {
        let start = self.rest;
        self.expect(b'"')?;
        let (mut end, mut has_escapes) = (1, false);
        loop {
            match start.as_bytes().get(end).ok_or(Garbled)? {
                b'"' => break,
                b'\\' => (end, has_escapes) = (end + 2, true),
                _ => end += 1,
            }
        }
        self.rest = &start[end + 1..];
        if has_escapes {
            serde_json::from_str(&start[..=end]).map(Cow::Owned).or(Err(Garbled))
        } else {
            Ok(Cow::Borrowed(&start[1..end]))
        }
    }

    /// Goes to the next item of a list or a map, unless this sign closes it first.
    #[inline(never)]
    fn has_item(&mut self, closing: u8) -> bool {
        self.take(b',') || self.rest.as_bytes().first() != Some(&closing)
    }

    /// Starts on a struct, and gives back what is left of the one around it.
    #[inline(never)]
    fn open_struct(&mut self, fields: Names) -> Read<Names> {
        self.expect(b'{')?;
        Ok(std::mem::replace(&mut self.fields, fields))
    }

    #[inline(never)]
    fn close_struct(&mut self, outer: Names) -> Read<()> {
        self.fields = outer;
        self.expect(b'}')
    }

    /// Goes to the value of the next field, or notes that it was left out.
    #[inline(never)]
    fn open_field(&mut self) {
        self.take(b',');
        let name = self.fields.split_off_first();
        let value =
            name.and_then(|&name| self.rest.strip_prefix('"')?.strip_prefix(name)?.strip_prefix("\":"));
        self.is_left_out = value.is_none();
        self.rest = value.unwrap_or(self.rest);
    }

    /// The position of the next name among these.
    #[inline(never)]
    fn variant(&mut self, variants: Names, has_value: bool) -> Read<u64> {
        let name = self.text()?;
        if has_value {
            self.expect(b':')?;
        }
        variants.iter().position(|&variant| variant == name).map(|position| position as u64).ok_or(Garbled)
    }
}

macro_rules! read_like {
    ($model:ident: $($method:ident)*) => {
        $(fn $method<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
            self.$model(visitor)
        })*
    };
}

impl<'de> Deserializer<'de> for &mut Reader<'de> {
    type Error = Garbled;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        match self.rest.as_bytes().first() {
            _ if self.is_left_out => Err(Garbled),
            Some(b'{') => self.deserialize_map(visitor),
            Some(b'[') => self.deserialize_seq(visitor),
            Some(b'"') => self.deserialize_str(visitor),
            Some(b'n') => self.deserialize_unit(visitor),
            Some(b't' | b'f') => self.deserialize_bool(visitor),
            _ => self.number()?.deserialize_any(visitor).or(Err(Garbled)),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_bool(self.truth()?)
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_u64(self.natural()?)
    }

    fn deserialize_i64<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_i64(self.word()?.parse().or(Err(Garbled))?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_f64(self.number()?.as_f64().ok_or(Garbled)?)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_str(&self.text()?)
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        if self.take_null() { visitor.visit_unit() } else { Err(Garbled) }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Read<V::Value> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        if self.take_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Read<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        self.expect(b'[')?;
        let list = visitor.visit_seq(Items(self))?;
        self.expect(b']').and(Ok(list))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Read<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(self, _: &str, _: usize, visitor: V) -> Read<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        self.expect(b'{')?;
        let map = visitor.visit_map(Items(self))?;
        self.expect(b'}').and(Ok(map))
    }

    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, fields: Names, visitor: V) -> Read<V::Value> {
        let outer = self.open_struct(fields)?;
        let value = visitor.visit_seq(Fields(self))?;
        self.close_struct(outer).and(Ok(value))
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, variants: Names, visitor: V) -> Read<V::Value> {
        let has_value = self.take(b'{');
        let position = self.variant(variants, has_value)?;
        let value = visitor.visit_enum(Variant { reader: self, position })?;
        if has_value {
            self.expect(b'}')?;
        }
        Ok(value)
    }

    read_like!(deserialize_u64: deserialize_u8 deserialize_u16 deserialize_u32);
    read_like!(deserialize_i64: deserialize_i8 deserialize_i16 deserialize_i32);
    read_like!(deserialize_f64: deserialize_f32);
    read_like!(deserialize_str: deserialize_char deserialize_string deserialize_identifier);
    read_like!(deserialize_seq: deserialize_bytes deserialize_byte_buf);
    read_like!(deserialize_any: deserialize_ignored_any);
}

/// The items of a list, or the entries of a map.
struct Items<'a, 'de>(&'a mut Reader<'de>);

impl<'de> SeqAccess<'de> for Items<'_, 'de> {
    type Error = Garbled;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<Option<S::Value>> {
        if self.0.has_item(b']') { seed.deserialize(&mut *self.0).map(Some) } else { Ok(None) }
    }
}

impl<'de> MapAccess<'de> for Items<'_, 'de> {
    type Error = Garbled;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<Option<S::Value>> {
        if self.0.has_item(b'}') { seed.deserialize(&mut *self.0).map(Some) } else { Ok(None) }
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<S::Value> {
        self.0.expect(b':')?;
        seed.deserialize(&mut *self.0)
    }
}

/// The fields of a struct. One that was left out is `None` if it is an `Option`, and otherwise takes its default.
struct Fields<'a, 'de>(&'a mut Reader<'de>);

impl<'de> SeqAccess<'de> for Fields<'_, 'de> {
    type Error = Garbled;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<Option<S::Value>> {
        self.0.open_field();
        let value = seed.deserialize(&mut *self.0);
        let was_left_out = std::mem::take(&mut self.0.is_left_out);
        match value {
            Err(Garbled) if !was_left_out => Err(Garbled),
            value => Ok(value.ok()),
        }
    }
}

struct Variant<'a, 'de> {
    reader: &'a mut Reader<'de>,
    position: u64,
}

impl<'de> EnumAccess<'de> for Variant<'_, 'de> {
    type Error = Garbled;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Read<(S::Value, Self)> {
        Ok((seed.deserialize(self.position.into_deserializer())?, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_, 'de> {
    type Error = Garbled;

    fn unit_variant(self) -> Read<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Read<S::Value> {
        seed.deserialize(self.reader)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Read<V::Value> {
        self.reader.deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Read<V::Value> {
        self.reader.deserialize_struct("", fields, visitor)
    }
}
