package daemon

import (
	"cmp"
	"io"
	"os"
	"slices"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
)

// logger is a log whose level follows the config.
type logger struct {
	*zap.Logger
	level zap.AtomicLevel
	// lastLogged holds when errorOnceAMinute last passed each message.
	lastLogged map[string]time.Time
}

func newLog(cfg *config.Config, options Options) logger {
	log := logger{Logger: options.Logger, level: zap.NewAtomicLevel(), lastLogged: map[string]time.Time{}}
	log.follow(cfg)
	if log.Logger == nil {
		out := zapcore.AddSync(cmp.Or[io.Writer](options.Log, os.Stderr))
		log.Logger = zap.New(zapcore.NewCore(newEncoder(cfg), zapcore.Lock(out), log.level))
	}
	return log
}

// errorOnceAMinute logs a fault that recurs at every tick once a minute. Only the engine calls it.
func (l logger) errorOnceAMinute(message string, fields ...zap.Field) {
	if time.Since(l.lastLogged[message]) >= time.Minute {
		l.lastLogged[message] = time.Now()
		l.Error(message, fields...)
	}
}

func newEncoder(cfg *config.Config) zapcore.Encoder {
	format := zap.NewProductionEncoderConfig()
	format.TimeKey, format.EncodeTime, format.EncodeDuration = "time", zapcore.ISO8601TimeEncoder, zapcore.StringDurationEncoder
	if cfg.LogFormat == "json" {
		return zapcore.NewJSONEncoder(format)
	}
	return zapcore.NewConsoleEncoder(format)
}

func (l logger) follow(cfg *config.Config) {
	if level, err := zapcore.ParseLevel(cfg.LogLevel); err == nil {
		l.level.SetLevel(level)
	}
}

func logWarnings(log *zap.Logger, cfg *config.Config) {
	// A warning about shared settings can apply to thousands of exchangers.
	const shown = 20
	for _, warning := range cfg.Warnings[:min(len(cfg.Warnings), shown)] {
		log.Warn("config", zap.Stringer("warning", warning))
	}
	if len(cfg.Warnings) > shown {
		log.Warn("the config has more warnings; 'hxmon check' lists them all", zap.Int("warnings", len(cfg.Warnings)))
	}
	if len(cfg.Brokers) == 0 {
		log.Warn("the config has no mqtt section, so no windows are rated; the pages show what is stored")
	}
}

func logAlert(log *zap.Logger, event string, a *alerts.Alert) {
	fields := slices.DeleteFunc([]zap.Field{
		zap.String("kind", string(a.Kind)), zap.String("exchanger", a.Exchanger), zap.String("tag", a.Tag),
		zap.String("severity", string(a.Severity)), zap.String("id", a.ID),
	}, func(field zap.Field) bool { return field.String == "" })
	if a.State == alerts.Firing {
		log.Warn(event, append(fields, zap.String("message", a.Message))...)
	} else {
		log.Info(event, append(fields, zap.String("resolution", a.Resolution))...)
	}
}
