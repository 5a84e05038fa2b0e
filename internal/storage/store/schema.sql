-- Version 1. Times are seconds since the Unix epoch unless a column says otherwise.

CREATE TABLE exchanger (
    key     INTEGER PRIMARY KEY,
    id      TEXT NOT NULL UNIQUE,
    outlook TEXT -- JSON
);

-- Each time that a person took an exchanger out of service or put it back. The last row holds.
CREATE TABLE service_change (
    id        INTEGER PRIMARY KEY,
    exchanger INTEGER NOT NULL,
    out       INTEGER NOT NULL,
    time      INTEGER NOT NULL, -- nanoseconds
    person    TEXT NOT NULL,
    note      TEXT NOT NULL
);

-- The core's snapshot of each exchanger.
CREATE TABLE state (
    exchanger INTEGER PRIMARY KEY,
    live      INTEGER NOT NULL, -- 0 when a backfill left it
    time      INTEGER NOT NULL, -- the end of the data behind it
    data      BLOB NOT NULL
);

-- Exchangers whose days a backfill changed behind the daemon's back.
CREATE TABLE rebuild (
    exchanger INTEGER PRIMARY KEY,
    request   INTEGER NOT NULL
);

-- New windows are ordered by time, so closing one appends to a few pages. Ordered by exchanger, it would
-- rewrite a page for each exchanger. recent_window lets a reader hop through them for one exchanger.
CREATE TABLE recent (
    time      INTEGER NOT NULL,
    exchanger INTEGER NOT NULL,
    ok        INTEGER NOT NULL,
    data      BLOB NOT NULL,
    PRIMARY KEY (time, exchanger)
) WITHOUT ROWID;
CREATE TABLE recent_window (time INTEGER PRIMARY KEY);

-- Older windows, packed by exchanger. One exchanger's blocks never overlap.
CREATE TABLE block (
    exchanger INTEGER NOT NULL,
    first     INTEGER NOT NULL,
    last      INTEGER NOT NULL,
    ok        INTEGER NOT NULL, -- whether any window is ok
    data      BLOB NOT NULL
);
CREATE UNIQUE INDEX block_by_time ON block (exchanger, first);
CREATE INDEX block_with_ok ON block (exchanger, first) WHERE ok;

-- The UTC days that hold a window. Retention counts these, so a wrong clock cannot age the history.
CREATE TABLE covered_day (time INTEGER PRIMARY KEY);

CREATE TABLE day (
    exchanger INTEGER NOT NULL,
    time      INTEGER NOT NULL,
    hours     REAL NOT NULL,
    data      BLOB NOT NULL,
    PRIMARY KEY (exchanger, time)
) WITHOUT ROWID;

CREATE TABLE cleaning (
    exchanger INTEGER NOT NULL,
    time      INTEGER NOT NULL,
    recorded  INTEGER NOT NULL,
    data      TEXT NOT NULL, -- JSON
    PRIMARY KEY (exchanger, time, recorded)
) WITHOUT ROWID;

CREATE TABLE alert (
    id            TEXT NOT NULL UNIQUE,
    exchanger     TEXT NOT NULL, -- the id; empty for an alert about the plant or about hxmon
    raised        INTEGER NOT NULL,
    cleared       INTEGER,
    shelved_until INTEGER,
    data          TEXT NOT NULL  -- JSON
);
CREATE INDEX alert_by_time ON alert (raised);
CREATE INDEX alert_by_exchanger ON alert (exchanger, raised);
CREATE INDEX alert_by_end ON alert (cleared);
CREATE INDEX alert_shelved ON alert (shelved_until) WHERE shelved_until IS NOT NULL;

-- AUTOINCREMENT never uses an id twice, so a sender can remember how far it has come.
CREATE TABLE outbox (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    queue   TEXT NOT NULL,
    created INTEGER NOT NULL,
    format  TEXT NOT NULL,
    items   INTEGER NOT NULL,
    data    BLOB NOT NULL
);
CREATE INDEX outbox_by_queue ON outbox (queue, id);

CREATE TABLE queue (
    name    TEXT PRIMARY KEY,
    items   INTEGER NOT NULL,
    bytes   INTEGER NOT NULL,
    dropped INTEGER NOT NULL DEFAULT 0
) WITHOUT ROWID;
CREATE TRIGGER outbox_grows AFTER INSERT ON outbox BEGIN
    INSERT INTO queue (name, items, bytes) VALUES (new.queue, new.items, length(new.data))
    ON CONFLICT DO UPDATE SET items = items + excluded.items, bytes = bytes + excluded.bytes;
END;
CREATE TRIGGER outbox_shrinks AFTER DELETE ON outbox BEGIN
    UPDATE queue SET items = items - old.items, bytes = bytes - length(old.data) WHERE name = old.queue;
END;

-- What a receiver refused for good.
CREATE TABLE rejected (
    id     INTEGER PRIMARY KEY,
    queue  TEXT NOT NULL,
    time   INTEGER NOT NULL,
    reason TEXT NOT NULL,
    data   TEXT NOT NULL
);
