openapi: 3.0.3
info:
  title: hxmon
  version: "1"
  description: >-
    The API of a running hxmon daemon. Numbers are in SI units, with temperatures in °C, and a value that is not
    known is left out. Times in answers are RFC 3339 in UTC. Later versions may add keys to any object.
servers:
  - url: http://127.0.0.1:9470
security: [{}, {token: []}, {password: []}]

paths:
  /healthz:
    get:
      operationId: getLiveness
      summary: Say that the process is alive
      security: []
      responses:
        "200": {description: The text "ok"., content: {text/plain: {schema: {type: string}}}}
  /readyz:
    get:
      operationId: getReadiness
      summary: Say whether the daemon is doing its job
      description: Needs no credentials. Where the daemon has any, a request without them gets no components.
      responses:
        "200": {description: Ready., content: {application/json: {schema: {$ref: "#/components/schemas/Health"}}}}
        "503": {description: Not ready., content: {application/json: {schema: {$ref: "#/components/schemas/Health"}}}}
  /metrics:
    get:
      operationId: getMetrics
      summary: Metrics for Prometheus
      responses:
        "200": {description: The Prometheus text format., content: {text/plain: {schema: {type: string}}}}

  /api/v1/exchangers:
    get:
      operationId: listExchangers
      summary: List the exchangers with their present state
      parameters:
        - {name: q, in: query, schema: {type: string}, description: "Words that must each be in the id, name, a label's value or the need's reason."}
        - name: order
          in: query
          description: By need, by gain from cleaning, or as in the config.
          schema: {type: string, enum: [need, gain, config], default: need}
        - $ref: "#/components/parameters/Offset"
        - $ref: "#/components/parameters/Limit"
      responses:
        "200": {description: The exchangers., content: {application/json: {schema: {$ref: "#/components/schemas/ExchangerList"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/exchangers/{id}:
    get:
      operationId: getExchanger
      summary: One exchanger's present state
      parameters: [{$ref: "#/components/parameters/ExchangerID"}]
      responses:
        "200": {$ref: "#/components/responses/Exchanger"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/exchangers/{id}/ratings:
    get:
      operationId: listRatings
      summary: Windows of a period, oldest first
      description: The period is the last 24 hours unless given. When it holds more than the limit, those returned are spread evenly over it.
      parameters:
        - $ref: "#/components/parameters/ExchangerID"
        - $ref: "#/components/parameters/From"
        - $ref: "#/components/parameters/To"
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 10000, default: 1440}}
      responses:
        "200": {description: The windows., content: {application/json: {schema: {$ref: "#/components/schemas/RatingList"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/exchangers/{id}/ratings.csv:
    get:
      operationId: downloadRatings
      summary: Every stored window of a period, or of all time
      parameters:
        - $ref: "#/components/parameters/ExchangerID"
        - $ref: "#/components/parameters/From"
        - $ref: "#/components/parameters/To"
      responses:
        "200": {description: The columns are the keys of a Rating., content: {text/csv: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/exchangers/{id}/days:
    get:
      operationId: listDays
      summary: Daily values of a period, or of all time, oldest first
      parameters:
        - $ref: "#/components/parameters/ExchangerID"
        - $ref: "#/components/parameters/From"
        - $ref: "#/components/parameters/To"
      responses:
        "200": {description: The days., content: {application/json: {schema: {$ref: "#/components/schemas/DayList"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/exchangers/{id}/days.csv:
    get:
      operationId: downloadDays
      summary: Daily values as CSV
      parameters:
        - $ref: "#/components/parameters/ExchangerID"
        - $ref: "#/components/parameters/From"
        - $ref: "#/components/parameters/To"
      responses:
        "200": {description: The columns are the keys of a Day., content: {text/csv: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/exchangers/{id}/cleanings:
    get:
      operationId: listCleanings
      summary: Detected and recorded cleanings, oldest first
      parameters: [{$ref: "#/components/parameters/ExchangerID"}]
      responses:
        "200": {description: The cleanings., content: {application/json: {schema: {$ref: "#/components/schemas/CleaningList"}}}}
        default: {$ref: "#/components/responses/Refusal"}
    post:
      operationId: recordCleaning
      summary: Record a cleaning
      parameters: [{$ref: "#/components/parameters/ExchangerID"}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/CleaningRequest"}
            example: {by: day shift, note: tubes hydroblasted, time: "2025-03-01 14:30"}
      responses:
        "200": {description: The cleaning as recorded., content: {application/json: {schema: {$ref: "#/components/schemas/Cleaning"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/exchangers/{id}/cleanings/withdraw:
    post:
      operationId: withdrawCleaning
      summary: Take back a cleaning that was recorded by mistake
      parameters: [{$ref: "#/components/parameters/ExchangerID"}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/CleaningRequest"}
            example: {by: day shift, note: wrong exchanger, time: "2025-03-01 14:30"}
      responses:
        "200": {description: The cleaning that was withdrawn., content: {application/json: {schema: {$ref: "#/components/schemas/Cleaning"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/exchangers/{id}/cleanings/reject:
    post:
      operationId: rejectCleaning
      summary: Say that the cleaning detected on a day, or with no time the latest, was none
      parameters: [{$ref: "#/components/parameters/ExchangerID"}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/CleaningRequest"}
            example: {by: day shift, note: new crude}
      responses:
        "200": {$ref: "#/components/responses/Annotation"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/exchangers/{id}/exclusions:
    post:
      operationId: excludePeriod
      summary: Keep a period out of the trend, the baseline and the fouling alerts
      parameters: [{$ref: "#/components/parameters/ExchangerID"}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/PeriodRequest"}
            example: {by: day shift, note: bypass open, from: "2025-03-01", to: "2025-03-09"}
      responses:
        "200": {$ref: "#/components/responses/Annotation"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/exchangers/{id}/notes:
    post:
      operationId: addNote
      summary: Add a note to a time or a period
      parameters: [{$ref: "#/components/parameters/ExchangerID"}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/PeriodRequest"}
            example: {by: day shift, note: antifoulant doubled, from: "2025-04-02"}
      responses:
        "200": {$ref: "#/components/responses/Annotation"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/exchangers/{id}/annotations:
    get:
      operationId: listAnnotations
      summary: Exclusions, notes and rejected cleanings, oldest first
      parameters: [{$ref: "#/components/parameters/ExchangerID"}]
      responses:
        "200": {description: The annotations., content: {application/json: {schema: {$ref: "#/components/schemas/AnnotationList"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/exchangers/{id}/annotations/remove:
    post:
      operationId: removeAnnotation
      summary: Remove an annotation, which undoes its effect
      parameters: [{$ref: "#/components/parameters/ExchangerID"}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/RemovalRequest"}
            example: {by: day shift, id: a0}
      responses:
        "200": {$ref: "#/components/responses/Annotation"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/exchangers/{id}/out-of-service:
    post:
      operationId: takeOutOfService
      summary: Take an exchanger out of service, so its alerts notify nobody
      parameters: [{$ref: "#/components/parameters/ExchangerID"}]
      requestBody: {$ref: "#/components/requestBodies/Action"}
      responses:
        "200": {$ref: "#/components/responses/Exchanger"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/exchangers/{id}/in-service:
    post:
      operationId: returnToService
      summary: Return an exchanger to service
      parameters: [{$ref: "#/components/parameters/ExchangerID"}]
      requestBody: {$ref: "#/components/requestBodies/Action"}
      responses:
        "200": {$ref: "#/components/responses/Exchanger"}
        default: {$ref: "#/components/responses/Refusal"}

  /api/v1/networks:
    get:
      operationId: listNetworks
      summary: Each network's value and cleaning plan, without its days and forecast
      responses:
        "200": {description: The networks., content: {application/json: {schema: {$ref: "#/components/schemas/NetworkList"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/networks/{id}:
    get:
      operationId: getNetwork
      summary: One network, with the past and the forecast of its final temperature
      parameters: [{$ref: "#/components/parameters/NetworkID"}]
      responses:
        "200": {description: The network., content: {application/json: {schema: {$ref: "#/components/schemas/Network"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/networks/{id}/what-if:
    get:
      operationId: tryCleanings
      summary: What other cleanings would save until the turnaround
      parameters:
        - {$ref: "#/components/parameters/NetworkID"}
        - {name: clean, in: query, required: true, schema: {type: string}, example: E-2, description: An exchanger's id. It may be repeated.}
        - {name: "on", in: query, required: true, schema: {type: string}, example: "2025-09-01", description: "The date: one for all, or one for each clean."}
        - {name: others, in: query, schema: {type: string, enum: [none, plan], default: none}, description: Whether the other exchangers keep their planned cleanings.}
      responses:
        "200": {description: The outcome., content: {application/json: {schema: {$ref: "#/components/schemas/Scenario"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/alerts:
    get:
      operationId: listAlerts
      summary: List alerts, newest first
      description: With from or to, only those that were firing at some time between them.
      parameters:
        - {name: state, in: query, schema: {type: string, enum: [firing, all], default: firing}}
        - $ref: "#/components/parameters/Exchanger"
        - $ref: "#/components/parameters/From"
        - $ref: "#/components/parameters/To"
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 10000, default: 1000}}
      responses:
        "200": {description: The alerts., content: {application/json: {schema: {$ref: "#/components/schemas/AlertList"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/alerts/{id}/ack:
    post:
      operationId: acknowledge
      summary: Acknowledge an alert, which ends its reminders
      parameters: [{$ref: "#/components/parameters/AlertID"}]
      requestBody: {$ref: "#/components/requestBodies/Action"}
      responses:
        "200": {$ref: "#/components/responses/Alert"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/alerts/{id}/shelve:
    post:
      operationId: shelve
      summary: Silence an alert until a time
      parameters: [{$ref: "#/components/parameters/AlertID"}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/ShelvingRequest"}
            example: {by: day shift, note: meter is away for calibration, for: 7d}
      responses:
        "200": {$ref: "#/components/responses/Alert"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/alerts/{id}/unshelve:
    post:
      operationId: unshelve
      summary: Take an alert off the shelf
      parameters: [{$ref: "#/components/parameters/AlertID"}]
      requestBody: {$ref: "#/components/requestBodies/Action"}
      responses:
        "200": {$ref: "#/components/responses/Alert"}
        default: {$ref: "#/components/responses/Refusal"}

  /api/v1/tags:
    get:
      operationId: listTags
      summary: The state of each tag, seen or only configured, and the topics that could not be used
      parameters:
        - $ref: "#/components/parameters/Exchanger"
        - {name: q, in: query, schema: {type: string}, description: "Words that must each be in the tag's name, its topic or an exchanger's id."}
        - {name: status, in: query, schema: {type: string, enum: [good, bad, stale, never_seen]}}
        - $ref: "#/components/parameters/Offset"
        - $ref: "#/components/parameters/Limit"
      responses:
        "200": {description: The tags., content: {application/json: {schema: {$ref: "#/components/schemas/TagList"}}}}
        default: {$ref: "#/components/responses/Refusal"}

  /api/v1/rate:
    get:
      operationId: rate
      summary: The calculator, as `hxmon rate --json`
      description: >-
        Any value may carry a unit. A bare number is in the unit that its parameter names. Impossible temperatures
        give status 200, with the status "infeasible" and the reason.
      parameters:
        - {name: hot-in, in: query, required: true, schema: {type: string}, description: °C, example: "180"}
        - {name: hot-out, in: query, schema: {type: string}, description: "°C. Leave both outlets out to have them predicted", example: "120"}
        - {name: hot-flow, in: query, schema: {type: string}, description: kg/s, example: "3"}
        - {name: hot-cp, in: query, schema: {type: string}, description: J/kgK, example: 2.3kJ/kgK}
        - {name: hot-density, in: query, schema: {type: string}, description: "kg/m³, for a volume flow"}
        - {name: hot-latent-heat, in: query, schema: {type: string}, description: J/kg}
        - {name: cold-in, in: query, required: true, schema: {type: string}, description: °C, example: "40"}
        - {name: cold-out, in: query, schema: {type: string}, description: "°C. Leave both outlets out to have them predicted", example: "90"}
        - {name: cold-flow, in: query, schema: {type: string}, description: kg/s, example: "2"}
        - {name: cold-cp, in: query, schema: {type: string}, description: J/kgK, example: "4180"}
        - {name: cold-density, in: query, schema: {type: string}, description: "kg/m³, for a volume flow"}
        - {name: cold-latent-heat, in: query, schema: {type: string}, description: J/kg}
        - {name: arrangement, in: query, schema: {$ref: "#/components/schemas/Arrangement"}}
        - {name: shells, in: query, schema: {type: integer, minimum: 1, maximum: 100, default: 1}}
        - {name: parallel-shells, in: query, schema: {type: integer, minimum: 1, maximum: 100, default: 1}}
        - {name: tube-passes, in: query, schema: {type: integer, minimum: 1, maximum: 16}}
        - {name: tube-side, in: query, schema: {type: string, enum: [usual, hot, cold], default: usual}}
        - {name: rows, in: query, schema: {type: integer, minimum: 1, maximum: 16}}
        - {name: hot-passes, in: query, schema: {type: integer, minimum: 1, maximum: 8, default: 1}}
        - {name: cold-passes, in: query, schema: {type: integer, minimum: 1, maximum: 8, default: 1}}
        - {name: area, in: query, schema: {type: string}, description: m², example: "15"}
        - {name: u, in: query, schema: {type: string}, description: W/m²K, example: "350"}
        - {name: clean-u, in: query, schema: {type: string}, description: W/m²K, example: "420"}
        - {name: duty, in: query, schema: {type: string}, description: W, example: 400kW}
        - {name: rf, in: query, schema: {type: string}, description: "m²K/W. With clean-u, in place of u"}
        - {name: duty-basis, in: query, schema: {type: string, enum: [mean, hot, cold], default: mean}}
      responses:
        "200": {description: What the inputs allow., content: {application/json: {schema: {$ref: "#/components/schemas/Calculation"}}}}
        default: {$ref: "#/components/responses/Refusal"}

components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: The config's http.token.}
    password: {type: http, scheme: basic, description: "The config's http.username and http.password, or any name with the token."}

  parameters:
    ExchangerID: {name: id, in: path, required: true, schema: {type: string}, description: "The exchanger's id, percent-encoded."}
    NetworkID: {name: id, in: path, required: true, schema: {type: string}, description: "The network's id, percent-encoded."}
    AlertID: {name: id, in: path, required: true, schema: {type: string}, description: The alert's id.}
    Exchanger: {name: exchanger, in: query, schema: {type: string}, description: Only those of the exchanger with this id.}
    From: {name: from, in: query, schema: {$ref: "#/components/schemas/TypedTime"}, description: The start of the period.}
    To: {name: to, in: query, schema: {$ref: "#/components/schemas/TypedTime"}, description: "The end, which is not included. The default is now."}
    Offset: {name: offset, in: query, schema: {type: integer, minimum: 0, default: 0}}
    Limit: {name: limit, in: query, schema: {type: integer, minimum: 1}, description: The default is all.}

  requestBodies:
    Action:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/ActionRequest"}
          example: {by: day shift, note: work order raised}

  responses:
    Exchanger: {description: The exchanger., content: {application/json: {schema: {$ref: "#/components/schemas/Exchanger"}}}}
    Alert: {description: The alert as it now stands., content: {application/json: {schema: {$ref: "#/components/schemas/Alert"}}}}
    Annotation: {description: The annotation., content: {application/json: {schema: {$ref: "#/components/schemas/Annotation"}}}}
    Refusal:
      description: >-
        400 for a wrong parameter or body, 401 for missing or wrong credentials, 403 for another site or a foreign Host,
        404 for an unknown id, 405 for a wrong method, 413 for a body over 64 KiB, 500 for a failure that the log explains.
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}

  schemas:
    Time: {type: string, format: date-time}
    TimeOrNull: {type: string, format: date-time, nullable: true}
    TypedTime: {type: string, description: "An ISO date or time, such as 2025-03-01 14:30. One with no zone is in the plant's."}
    Texts: {type: array, items: {type: string}}
    Status: {type: string, enum: [ok, transient, offline, stale, bad_data, infeasible]}
    Arrangement: {type: string, enum: [shell-and-tube, counterflow, parallel, crossflow, crossflow-hot-mixed, crossflow-cold-mixed, tema-f, tema-g, tema-h, tema-j, plate, air-cooler]}

    Error:
      type: object
      required: [error]
      properties:
        error: {type: string}
        fields: {type: object, additionalProperties: {type: string}, description: What is wrong with each input of the calculator.}
    Health:
      type: object
      required: [ready, components]
      properties:
        ready: {type: boolean}
        components:
          type: array
          items:
            type: object
            required: [name, ok]
            properties: {name: {type: string}, ok: {type: boolean}, detail: {type: string}}

    ActionRequest:
      type: object
      properties:
        by: {type: string, maxLength: 100, description: Who acts. It may be left out only when basic authentication gives a name.}
        note: {type: string, maxLength: 2000}
    ShelvingRequest:
      allOf:
        - $ref: "#/components/schemas/ActionRequest"
        - type: object
          description: Give either for or until.
          properties:
            for: {type: string, description: "A length of time, such as 8h or 7d."}
            until: {$ref: "#/components/schemas/TypedTime"}
    CleaningRequest:
      allOf:
        - $ref: "#/components/schemas/ActionRequest"
        - type: object
          description: With no time, a cleaning is recorded for the present, or the latest recorded one is withdrawn.
          properties:
            time: {$ref: "#/components/schemas/TypedTime"}
    PeriodRequest:
      allOf:
        - $ref: "#/components/schemas/ActionRequest"
        - type: object
          description: An exclusion needs both times. A note with no `from` is about the present.
          properties:
            from: {$ref: "#/components/schemas/TypedTime"}
            to: {$ref: "#/components/schemas/TypedTime"}
    RemovalRequest:
      allOf:
        - $ref: "#/components/schemas/ActionRequest"
        - {type: object, required: [id], properties: {id: {type: string}}}
    Action:
      type: object
      required: [by, at]
      properties: {by: {type: string}, at: {$ref: "#/components/schemas/Time"}, note: {type: string}}

    ExchangerList:
      type: object
      required: [site, total, exchangers]
      properties:
        site: {type: string}
        currency: {type: string, description: That of every amount of money.}
        total: {type: integer, description: "All that match, before offset and limit."}
        exchangers: {type: array, items: {$ref: "#/components/schemas/Exchanger"}}
    Exchanger:
      type: object
      required: [id, arrangement, outdated, need, latest, latest_ok, outlook, alerts]
      properties:
        id: {type: string}
        name: {type: string}
        labels: {type: object, additionalProperties: {type: string}}
        arrangement: {$ref: "#/components/schemas/Arrangement"}
        status: {$ref: "#/components/schemas/Status"}
        need:
          type: object
          required: [level]
          properties:
            level: {type: string, enum: [critical, warning, watch, normal, out_of_service]}
            reason: {type: string}
        data_end: {type: string, format: date-time, description: The end of the newest window with data.}
        outdated: {type: boolean, description: "Whether that lies more than an hour, and more than three windows, in the past."}
        latest: {type: object, nullable: true, allOf: [{$ref: "#/components/schemas/Rating"}], description: The last window.}
        latest_ok: {type: object, nullable: true, allOf: [{$ref: "#/components/schemas/Rating"}], description: The last window that was rated.}
        outlook: {$ref: "#/components/schemas/Outlook"}
        alerts: {type: array, items: {$ref: "#/components/schemas/Alert"}, description: Those that are firing.}
        out_of_service: {$ref: "#/components/schemas/Action"}

    Thermal:
      type: object
      description: The numbers that a window, a day and a calculation share.
      properties:
        r: {type: number}
        p: {type: number}
        lmtd_k: {type: number, description: Always the counterflow LMTD.}
        ft: {type: number}
        corrected_lmtd_k: {type: number}
        hot_duty_w: {type: number}
        cold_duty_w: {type: number}
        duty_w: {type: number}
        imbalance: {type: number, description: "Hot less cold duty, over their mean."}
        ua_w_k: {type: number}
        u_w_m2k: {type: number}
        clean_u_w_m2k: {type: number}
        rf_m2k_w: {type: number}
        hot_in_c: {type: number}
        hot_out_c: {type: number}
        cold_in_c: {type: number}
        cold_out_c: {type: number}
        hot_flow_kg_s: {type: number}
        cold_flow_kg_s: {type: number}
        inferred_flow_kg_s: {type: number, description: That of the side with no meter.}
    Monitored:
      allOf:
        - $ref: "#/components/schemas/Thermal"
        - type: object
          description: Uncertainties are 95% limits.
          required: [time]
          properties:
            time: {$ref: "#/components/schemas/Time"}
            exchanger: {type: string}
            clean_u_basis: {type: string, enum: [fixed, datasheet, estimated, learning, baseline]}
            settings: {type: string, description: A fingerprint of the settings behind the result.}
            rf_uncertainty_m2k_w: {type: number}
            duty_uncertainty_w: {type: number}
            imbalance_uncertainty: {type: number}
            u_uncertainty_w_m2k: {type: number}
            hot_duty_weight: {type: number}
            rf_unexplained_m2k_w: {type: number}
            running: {type: number}
            inferred_temperature_c: {type: number}
            tube_reynolds: {type: number}
            tube_velocity_m_s: {type: number}
            wall_temperature_c: {type: number}
            bypass_share: {type: number}
            bypass_flow_kg_s: {type: number}
            bypass_valve: {type: number}
            bundle_outlet_c: {type: number}
            fan_speed: {type: number}
            ttd_k: {type: number}
            hei_cleanliness: {type: number}
            back_pressure_pa: {type: number}
            excess_back_pressure_pa: {type: number}
            vapour_c: {type: number}
            liquid_c: {type: number}
            vapour_zone_share: {type: number}
            liquid_zone_share: {type: number}
            reconciled_hot_in_c: {type: number}
            reconciled_hot_out_c: {type: number}
            reconciled_cold_in_c: {type: number}
            reconciled_cold_out_c: {type: number}
            reconciled_hot_flow_kg_s: {type: number}
            reconciled_cold_flow_kg_s: {type: number}
            hot_stream_flow_kg_s: {type: number}
            cold_stream_flow_kg_s: {type: number}
            hot_stream_out_c: {type: number}
            cold_stream_out_c: {type: number}
            final_temperature_c: {type: number}
            priced_flow_kg_s: {type: number}
            fouling_limit_m2k_w: {type: number}
            outside_baseline: {type: number, description: 1 when a flow lies outside those of the baseline.}
            lost_duty_w: {type: number}
            loss_per_day: {type: number}
            hot_dp_pa: {type: number}
            cold_dp_pa: {type: number}
            hot_dp_ratio: {type: number}
            cold_dp_ratio: {type: number}
    Rating:
      allOf:
        - $ref: "#/components/schemas/Monitored"
        - type: object
          required: [status]
          properties: {status: {$ref: "#/components/schemas/Status"}, reason: {type: string}}
    Day:
      allOf:
        - $ref: "#/components/schemas/Monitored"
        - type: object
          required: [hours]
          properties: {hours: {type: number, description: How long the exchanger is known to have run.}}
    RatingList:
      type: object
      required: [ratings]
      properties: {ratings: {type: array, items: {$ref: "#/components/schemas/Rating"}}}
    DayList:
      type: object
      required: [days]
      properties: {days: {type: array, items: {$ref: "#/components/schemas/Day"}}}
    Calculation:
      allOf:
        - $ref: "#/components/schemas/Thermal"
        - type: object
          required: [status, arrangement, duty_basis]
          properties:
            status: {type: string, enum: [ok, infeasible]}
            reason: {type: string}
            rated_duty_w: {type: number, description: U·A·Ft·LMTD.}
            rated_over_hot_duty: {type: number}
            rated_over_cold_duty: {type: number}
            required_area_m2: {type: number}
            area_margin: {type: number}
            required_u_w_m2k: {type: number}
            shells_needed: {type: integer, description: "The fewest that reach Ft 0.75, when Ft is lower or has no value."}
            shells_needed_ft: {type: number}
            dt1_k: {type: number}
            dt2_k: {type: number}
            predicted_duty_w: {type: number}
            arrangement: {$ref: "#/components/schemas/Arrangement"}
            shells: {type: integer}
            parallel_shells: {type: integer}
            tube_passes: {type: integer}
            rows: {type: integer}
            hot_passes: {type: integer}
            cold_passes: {type: integer}
            tube_side: {type: string, enum: [hot, cold]}
            hot_cp_j_kgk: {type: number}
            cold_cp_j_kgk: {type: number}
            hot_latent_heat_j_kg: {type: number}
            cold_latent_heat_j_kg: {type: number}
            area_m2: {type: number}
            given_u_w_m2k: {type: number}
            target_duty_w: {type: number}
            duty_basis: {type: string, enum: [mean, hot, cold]}
            notes: {type: string}

    Outlook:
      type: object
      required: [forecast]
      properties:
        time: {$ref: "#/components/schemas/Time"}
        rf_m2k_w: {type: number, description: The present level of the daily trend.}
        rf_uncertainty_m2k_w: {type: number}
        limit_used: {type: number, description: Rf over the fouling limit.}
        last_cleaning: {$ref: "#/components/schemas/Time"}
        forecast: {$ref: "#/components/schemas/Forecast"}
        recent_rate_m2k_w_per_day: {type: number, description: The growth of Rf over the last ten days.}
        doubted: {type: boolean, description: "A setup alert stands, so there is no forecast or price."}
        no_forecast: {type: string, description: Why the forecast is null.}
        older_settings_until:
          allOf: [{$ref: "#/components/schemas/Time"}]
          description: The end of the history that was rated under other settings, and is left out of the trend.
        economics: {$ref: "#/components/schemas/Economics"}
    Forecast:
      type: object
      nullable: true
      description: The limit is reached at limit_at, and at 95% between earliest and latest. Null means never.
      required: [model, limit_at, earliest, latest]
      properties:
        model: {type: string, enum: [linear, asymptotic]}
        limit_at: {$ref: "#/components/schemas/TimeOrNull"}
        earliest: {$ref: "#/components/schemas/TimeOrNull"}
        latest: {$ref: "#/components/schemas/TimeOrNull"}
        origin: {$ref: "#/components/schemas/Time"}
        rf0_m2k_w: {type: number}
        rate_m2k_w_per_day: {type: number}
        tau_days: {type: number}
        days: {type: integer}
    Economics:
      type: object
      required: [lost_duty_w]
      properties:
        lost_duty_w: {type: number}
        loss_per_day: {type: number}
        loss_since_cleaning: {type: number}
        co2_kg_per_day: {type: number}
        co2_kg_since_cleaning: {type: number}
        cleaning_gain: {type: number}
        best_cleaning: {$ref: "#/components/schemas/Time"}
        no_best_cleaning: {type: string}
        network_lost_duty_w: {type: number}
        network_loss_per_day: {type: number}
        network_co2_kg_per_day: {type: number}
    NetworkList:
      type: object
      required: [networks]
      properties: {networks: {type: array, items: {$ref: "#/components/schemas/Network"}}}
    NetworkLoss:
      type: object
      description: The heat that the priced stream lacks at the end of its path.
      properties:
        network_lost_duty_w: {type: number}
        network_loss_per_day: {type: number}
        network_co2_kg_per_day: {type: number}
    Network:
      allOf:
        - {$ref: "#/components/schemas/NetworkLoss"}
        - {$ref: "#/components/schemas/Scenario"}
        - type: object
          required: [id, exchangers, notes]
          properties:
            id: {type: string}
            name: {type: string}
            priced_stream: {type: string}
            time: {$ref: "#/components/schemas/Time"}
            turnaround: {$ref: "#/components/schemas/Time"}
            final_temperature_c: {type: number, description: At the recent mean conditions.}
            clean_final_temperature_c: {type: number}
            no_value: {type: string, description: Why those are absent.}
            no_plan: {type: string, description: Why there is no plan.}
            notes: {type: array, items: {type: string}, description: What the plan leaves out.}
            exchangers:
              type: array
              description: What cleaning each alone would win back, the most first.
              items:
                allOf:
                  - {$ref: "#/components/schemas/NetworkLoss"}
                  - {type: object, required: [id], properties: {id: {type: string}, rf_m2k_w: {type: number}}}
            days:
              type: array
              items:
                type: object
                properties:
                  time: {$ref: "#/components/schemas/Time"}
                  final_temperature_c: {type: number}
                  clean_final_temperature_c: {type: number}
                  normalised_final_temperature_c: {type: number, description: The day's fouling at fixed conditions.}
    Scenario:
      type: object
      required: [plan]
      properties:
        plan:
          type: array
          items:
            type: object
            properties:
              exchanger: {type: string}
              start: {$ref: "#/components/schemas/Time"}
              end: {$ref: "#/components/schemas/Time"}
              cost: {type: number}
        saving: {type: number, description: "Against doing nothing: fuel_saving less cleaning_cost."}
        fuel_saving: {type: number}
        cleaning_cost: {type: number}
        co2_saving_kg: {type: number}
        breaches: {type: array, items: {type: string}, description: The limits that it does not keep.}
        forecast:
          type: array
          items:
            type: object
            properties:
              time: {$ref: "#/components/schemas/Time"}
              with_cleanings_c: {type: number}
              without_cleanings_c: {type: number}
    CleaningList:
      type: object
      required: [cleanings]
      properties: {cleanings: {type: array, items: {$ref: "#/components/schemas/Cleaning"}}}
    Cleaning:
      type: object
      required: [time, recorded]
      properties:
        time: {$ref: "#/components/schemas/Time"}
        recorded: {type: boolean, description: False for one that the trend revealed.}
        by: {type: string}
        note: {type: string}
        rf_before_m2k_w: {type: number}
        rf_after_m2k_w: {type: number}
    AnnotationList:
      type: object
      required: [annotations]
      properties: {annotations: {type: array, items: {$ref: "#/components/schemas/Annotation"}}}
    Annotation:
      type: object
      required: [id, kind, from, by, at]
      properties:
        id: {type: string}
        kind: {type: string, enum: [exclusion, note, rejected_cleaning]}
        from: {$ref: "#/components/schemas/Time"}
        to: {$ref: "#/components/schemas/Time"}
        by: {type: string}
        at: {$ref: "#/components/schemas/Time"}
        note: {type: string}

    AlertList:
      type: object
      required: [timezone, more, alerts]
      properties:
        timezone: {type: string, description: The plant's.}
        more: {type: boolean, description: Older alerts match too.}
        alerts: {type: array, items: {$ref: "#/components/schemas/Alert"}}
    Alert:
      type: object
      required: [id, kind, site, exchanger, severity, state, message, raised, cleared]
      properties:
        id: {type: string}
        kind: {type: string, enum: [low_ft, imbalance, fouling, fouling_forecast, sensor, infeasible, no_data, system, setup, fouling_rate]}
        site: {type: string}
        exchanger: {type: string, description: "Empty for a system alert, and for one that stands for many."}
        tag: {type: string}
        tags: {$ref: "#/components/schemas/Texts"}
        severity: {type: string, enum: [info, warning, critical]}
        state: {type: string, enum: [firing, resolved]}
        message: {type: string}
        resolution: {type: string}
        now:
          type: object
          description: The present figures of a firing alert. `message` and `value` are those at its start.
          required: [time, text]
          properties: {time: {$ref: "#/components/schemas/Time"}, value: {type: number}, text: {type: string}}
        value: {type: number}
        limit: {type: number}
        raised: {$ref: "#/components/schemas/Time"}
        cleared: {$ref: "#/components/schemas/TimeOrNull"}
        acknowledged: {$ref: "#/components/schemas/Action"}
        shelved: {$ref: "#/components/schemas/Action"}
        shelved_until: {$ref: "#/components/schemas/Time"}
        out_of_service: {type: boolean}
        exchangers: {$ref: "#/components/schemas/Texts"}
        group: {type: string, description: The id of the alert that stands for this one and others.}
        log:
          type: array
          description: What people did, oldest first.
          items:
            allOf:
              - $ref: "#/components/schemas/Action"
              - type: object
                required: [did]
                properties:
                  did: {type: string, enum: [acknowledged, shelved, unshelved]}
                  until: {$ref: "#/components/schemas/Time"}

    TagList:
      type: object
      required: [total, tags, topic_problems]
      properties:
        total: {type: integer, description: "All that match, before offset and limit."}
        tags:
          type: array
          items:
            type: object
            required: [name, exchangers, status, rate_per_minute]
            properties:
              name: {type: string}
              exchangers: {$ref: "#/components/schemas/Texts"}
              status: {type: string, enum: [good, bad, stale, never_seen]}
              value: {type: number, description: "The last good value, in the source's unit."}
              time: {$ref: "#/components/schemas/Time"}
              rate_per_minute: {type: number}
              topic: {type: string}
              problem: {type: string}
              near_matches: {$ref: "#/components/schemas/Texts"}
        topic_problems:
          type: array
          items:
            type: object
            required: [topic, reason, count, last]
            properties: {topic: {type: string}, reason: {type: string}, count: {type: integer}, last: {$ref: "#/components/schemas/Time"}}
