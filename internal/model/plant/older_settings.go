package plant

import "time"

// olderHistoryMatters is how long results from older settings are worth a mention. It is within the default
// retention, so the store still has the windows to rate again.
const olderHistoryMatters = 365 * 24 * time.Hour

// OlderSettingsAdvice returns the remedy for recent history from older settings, or "" when there is none.
func (x *Exchanger) OlderSettingsAdvice() string {
	until := x.Outlook.OlderSettingsUntil
	if until.IsZero() || x.LatestOK != nil && x.LatestOK.Time.Sub(until) > olderHistoryMatters {
		return ""
	}
	return "If the edit corrects a mistake, run 'hxmon rerate'. If the equipment has changed, " +
		"put the old settings back and enter the new ones under 'changes', with their date."
}
