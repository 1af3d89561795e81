//! The virtual clock, and XML Schema's durations and dates. A time without a zone is in UTC.

/// Milliseconds since the clock started, on 2020-01-01.
pub type Time = i64;

const DAY: i64 = 86_400_000;
/// No date or duration is read beyond this many years, so sums stay inside a [`Time`].
const MAX_YEARS: i64 = 100_000;
pub const END_OF_TIME: Time = MAX_YEARS * 366 * DAY;

/// The start of a month, which is counted from January 2020.
fn month_start(month: i64) -> Time {
    let days = |month: i64| {
        // Years start in March here, so that a leap day is the last of its year.
        let (year, month) = (2020 + (month - 2).div_euclid(12), (month - 2).rem_euclid(12));
        365 * year + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400) + (153 * month + 2) / 5
    };
    (days(month) - days(0)) * DAY
}

/// The month that a time is in.
fn month_of(time: Time) -> i64 {
    let earliest = time.div_euclid(if time < 0 { 28 * DAY } else { 31 * DAY }) - 1;
    (earliest..).find(|&month| month_start(month + 1) > time).unwrap_or(0)
}

/// A time as a calendar and a clock show it.
#[derive(Clone, Copy)]
pub struct Civil {
    pub year: i64,
    pub month: i64,
    pub day: i64,
    pub hour: i64,
    pub minute: i64,
    pub second: i64,
    pub millisecond: i64,
}

impl Civil {
    pub fn at(time: Time) -> Civil {
        let month = month_of(time);
        let into = time - month_start(month);
        Civil {
            year: 2020 + month.div_euclid(12),
            month: month.rem_euclid(12) + 1,
            day: into / DAY + 1,
            hour: into / 3_600_000 % 24,
            minute: into / 60_000 % 60,
            second: into / 1000 % 60,
            millisecond: into % 1000,
        }
    }

    /// An `xsd:date` or `xsd:dateTime`, in its own time zone.
    pub fn written(text: &str) -> Option<Civil> {
        Some(Civil::at(deadline(without_zone(text.trim())?.0)?))
    }
}

/// The same day and time some months later, or the month's last day if it has no such day.
fn add_months(time: Time, months: i64) -> Time {
    let month = month_of(time);
    let (into, target) = (time - month_start(month), month + months);
    let last_day = month_start(target + 1) - DAY;
    (month_start(target) + into / DAY * DAY).min(last_day) + into % DAY
}

fn whole(digits: &str) -> Option<i64> {
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())?
}

fn milliseconds(seconds: &str) -> Option<i64> {
    let (units, fraction) = seconds.split_once('.').unwrap_or((seconds, "0"));
    let thousandths = format!("{fraction}00");
    fraction.bytes().all(|byte| byte.is_ascii_digit()).then_some(())?;
    whole(units)?.checked_mul(1000)?.checked_add(whole(&thousandths[..3.min(thousandths.len())])?)
}

/// The sum of fields such as `3H20M`, each a number and one of the letters, in their order.
fn fields(text: &mut &str, units: &[(char, i64)]) -> Option<i64> {
    units.iter().try_fold(0, |sum: i64, &(letter, unit)| {
        let Some((number, rest)) = text.split_once(letter) else { return Some(sum) };
        *text = rest;
        sum.checked_add(if letter == 'S' {
            milliseconds(number)?
        } else {
            whole(number)?.checked_mul(unit)?
        })
    })
}

/// When an `xsd:duration` that starts now is over. A negative one is over at once.
pub fn after(now: Time, duration: &str) -> Option<Time> {
    Some(shifted(now, duration, 1)?.max(now))
}

/// A time with an `xsd:duration` added, or subtracted if the sign is -1.
pub fn shifted(start: Time, duration: &str, sign: i64) -> Option<Time> {
    let duration = duration.trim();
    let body = duration.strip_prefix('-').unwrap_or(duration).strip_prefix('P')?;
    let (mut date, mut time) = body.split_once('T').unwrap_or((body, ""));
    let months = fields(&mut date, &[('Y', 12), ('M', 1)])?;
    let days = fields(&mut date, &[('D', DAY)])?;
    let rest = days.checked_add(fields(&mut time, &[('H', 3_600_000), ('M', 60_000), ('S', 1)])?)?;
    let well_formed = date.is_empty() && time.is_empty() && !body.is_empty() && !body.ends_with('T');
    if !well_formed || months > 12 * MAX_YEARS || rest > END_OF_TIME {
        return None;
    }
    let sign = if duration.starts_with('-') { -sign } else { sign };
    Some((add_months(start, sign * months) + sign * rest).min(END_OF_TIME))
}

/// An `xsd:date` or `xsd:dateTime`.
pub fn deadline(text: &str) -> Option<Time> {
    let (text, zone) = without_zone(text.trim())?;
    let (date, time) = text.split_once('T').unwrap_or((text, "00:00:00"));
    let [year, month, day] = date.split('-').collect::<Vec<_>>()[..] else { return None };
    let [hour, minute, second] = time.split(':').collect::<Vec<_>>()[..] else { return None };
    let within = |text, least, most| whole(text).filter(|number| (least..=most).contains(number));
    let month = (within(year, 1, MAX_YEARS)? - 2020) * 12 + within(month, 1, 12)? - 1;
    let day = within(day, 1, (month_start(month + 1) - month_start(month)) / DAY)?;
    let minutes = within(hour, 0, 24)? * 60 + within(minute, 0, 59)? - zone;
    let second = milliseconds(second).filter(|&second| second < 60_000)?;
    Some(month_start(month) + (day - 1) * DAY + minutes * 60_000 + second)
}

/// The text before its time zone, and the zone in minutes.
fn without_zone(text: &str) -> Option<(&str, i64)> {
    match text.split_at_checked(text.len().saturating_sub(6)) {
        Some((before, zone)) if matches!(zone.as_bytes(), [b'+' | b'-', _, _, b':', _, _]) => {
            let minutes = whole(zone.get(1..3)?)? * 60 + whole(zone.get(4..)?)?;
            Some((before, if zone.starts_with('-') { -minutes } else { minutes }))
        }
        _ => Some((text.strip_suffix('Z').unwrap_or(text), 0)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_follow_the_calendar() {
        let date = |text| deadline(text).unwrap();
        for (start, duration, end) in [
            ("2020-01-01", "P0Y0M0DT0H0M2.25S", "2020-01-01T00:00:02.250"),
            ("2020-01-31T08:00:00", "P1M", "2020-02-29T08:00:00"),
            ("2020-02-29", "P1Y1DT90M", "2021-03-01T02:30:00+01:00"),
            ("2099-12-31", "P60D", "2100-03-01Z"),
            ("2020-05-05", "-P1D", "2020-05-05"),
        ] {
            assert_eq!(after(date(start), duration), Some(date(end)), "{start} + {duration}");
        }
        assert_eq!([date("2020-01-01"), date("2019-12-31"), date("2021-01-01")], [0, -DAY, 366 * DAY]);
    }

    #[test]
    fn what_is_no_duration_or_date_is_refused() {
        for text in
            ["", "5", "P", "PT", "P1H", "PT1D", "P1M1Y", "P1.5D", "PT-1S", "PT1.éS", "P99999999999999999D"]
        {
            assert_eq!(after(0, text), None, "{text}");
        }
        for text in ["", "5", "2021-02-29", "2020-13-01", "2020-01-01T25:00:00", "2020-01-01T10:00", "PT1S"] {
            assert_eq!(deadline(text), None, "{text}");
        }
    }
}
