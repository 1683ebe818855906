"""A fleet's timetable as a chart, with a row for each vehicle."""
