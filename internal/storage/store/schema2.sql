-- From version 1 to version 2.

-- The revisions of each day's outlook that have gone to InfluxDB. checksum is that of the last.
CREATE TABLE outlook_point (
    exchanger INTEGER NOT NULL,
    day       INTEGER NOT NULL,
    revision  INTEGER NOT NULL,
    checksum  INTEGER NOT NULL,
    PRIMARY KEY (exchanger, day)
) WITHOUT ROWID;
INSERT INTO outlook_point SELECT exchanger, time, 0, -1 FROM day;

-- Exclusions, notes and rejected cleanings, which people record.
CREATE TABLE annotation (
    exchanger INTEGER NOT NULL,
    id        TEXT NOT NULL,
    time      INTEGER NOT NULL,
    data      TEXT NOT NULL, -- JSON
    PRIMARY KEY (exchanger, id)
) WITHOUT ROWID;

-- The lowest and highest values of each block, so that a chart of a year need not unpack it. A block of version 1 has none.
CREATE TABLE block_extremes (
    exchanger INTEGER NOT NULL,
    first     INTEGER NOT NULL,
    last      INTEGER NOT NULL,
    data      BLOB NOT NULL,
    PRIMARY KEY (exchanger, first)
) WITHOUT ROWID;
CREATE TRIGGER block_goes AFTER DELETE ON block BEGIN
    DELETE FROM block_extremes WHERE exchanger = old.exchanger AND first = old.first;
END;

-- The latest result of each network that had a plan. The next plan starts from it.
CREATE TABLE network (
    id   TEXT PRIMARY KEY,
    data TEXT NOT NULL -- JSON
);

-- The settings behind the results of version 1, which noted none. Empty until they have been worked out.
ALTER TABLE exchanger ADD COLUMN first_settings TEXT;
UPDATE exchanger SET first_settings = '';

-- The state in which rating a history again has ended, and its settings, for a running daemon to take over.
ALTER TABLE rebuild ADD COLUMN settings TEXT NOT NULL DEFAULT '';
ALTER TABLE rebuild ADD COLUMN state BLOB;

-- Exchangers whose history the daemon is to rate again.
CREATE TABLE rerate (
    exchanger INTEGER PRIMARY KEY,
    request   INTEGER NOT NULL
);
