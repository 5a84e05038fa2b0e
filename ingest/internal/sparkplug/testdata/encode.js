// Writes payloads.txt with Eclipse Tahu's encoder, so that the decoder is tested against bytes it had no part in:
//   npm install --no-save sparkplug-payload@1.0.3 && node encode.js > payloads.txt
const zlib = require('zlib');
const sparkplug = require('sparkplug-payload').get('spBv1.0');

const timestamp = Date.parse('2025-03-01T12:00:00Z');
const named = (name, alias, type, value, more) => ({ name, alias, type, value, ...more });
const aliased = (alias, type, value, more) => ({ alias, type, value, ...more });
const bdSeq = value => ({ name: 'bdSeq', type: 'Int64', value });
const quality = value => ({ properties: { engUnit: { type: 'String', value: 'degC' }, Quality: { type: 'Int32', value } } });
const message = (seq, seconds, ...metrics) => ({ seq, timestamp: timestamp + 1000 * seconds, metrics });
const encode = payload => Buffer.from(sparkplug.encodePayload(payload));
const packed = (pack, payload) => ({ uuid: 'SPBV1.0_COMPRESSED', body: pack(encode(payload)) });
const instance = (...metrics) => ({ templateRef: 'Exchanger', isDefinition: false, metrics });

const payloads = {
  nbirth: message(0, 0, bdSeq(7), named('Node Control/Rebirth', undefined, 'Boolean', false),
    named('TI101', 0, 'Double', 81.2, { timestamp: timestamp - 3600e3 }), named('TI102', 1, 'Float', 60.1)),
  dbirth: message(1, 0, named('FI101', 2, 'Double', 3.5), named('TI103', 3, 'Int16', -5)),
  ndata: message(2, 1, aliased(0, 'Double', 82.5)),
  ddata: message(3, 2, aliased(2, 'Double', 3.75)),
  ndata_after_gap: message(3, 3, aliased(0, 'Double', 83)),
  ndata_named: message(40, 1, named('TI101', undefined, 'Double', 84)),
  ddeath: message(2, 4),
  ndeath: { metrics: [bdSeq(7)] },
  ndeath_of_old_session: { metrics: [bdSeq(6)] },
  nbirth_swapped: message(0, 5, bdSeq(8), named('TI101', 1, 'Double', 90), named('TI102', 0, 'Double', 70)),
  nbirth_at_255: message(255, 0, bdSeq(7), named('TI101', 0, 'Double', 81.2), named('TI102', 1, 'Double', 60.1)),
  ndata_at_0: message(0, 1, aliased(0, 'Double', 82.5)),
  ndata_unusable: message(2, 1, aliased(0, 'Double', null), aliased(1, 'Float', 61, quality(0))),
  ndata_good_quality: message(3, 2, aliased(0, 'Double', NaN), aliased(1, 'Float', 62, quality(192))),
  ndata_historical: message(2, 1, aliased(0, 'Double', 50, { isHistorical: true, timestamp: timestamp - 600e3 })),
  types: message(0, 0,
    named('int8', 1, 'Int8', -5), named('int16', 2, 'Int16', -300), named('int32', 3, 'Int32', -70000), named('int64', 4, 'Int64', -5e9),
    named('int8_unextended', 5, 'Int8', 251), named('int16_unextended', 6, 'Int16', 65236),
    named('uint8', 7, 'UInt8', 251), named('uint16', 8, 'UInt16', 65236), named('uint32', 9, 'UInt32', 4e9), named('uint64', 10, 'UInt64', 5e9),
    named('zero', 11, 'Double', 0), named('text', 12, 'String', '81.2'), named('word', 13, 'String', 'running'), named('switch', 14, 'Boolean', true)),
  // An unknown type makes the encoder leave the value out, so the datatype is cut from this one afterwards.
  types_without_datatype: message(1, 1, aliased(2, 'Int16', 65531)),
  templates: message(0, 0,
    named('_types_/Exchanger', undefined, 'Template', { isDefinition: true, metrics: [named('Flow', undefined, 'Double', 0)] }),
    named('E-101', 5, 'Template', instance(named('Hot', undefined, 'Template', instance(named('In', undefined, 'Double', 180))), named('Flow', 6, 'Double', 3))),
    named('After', 7, 'Double', 1)),
  templates_data: message(1, 1,
    aliased(5, 'Template', instance(named('Hot', undefined, 'Template', instance(named('In', undefined, 'Double', 181))))), aliased(6, 'Double', 4)),
  templates_bad: message(2, 2, aliased(5, 'Template', instance(named('Flow', undefined, 'Double', 0)), quality(500))),
  ndata_gzip: packed(zlib.gzipSync, message(2, 1, aliased(0, 'Double', 82.5))),
  ndata_deflate: packed(zlib.deflateSync, message(3, 2, aliased(0, 'Double', 83))),
  ndata_bomb: packed(zlib.gzipSync, { body: Buffer.alloc(200000) }),
  rebirth: { timestamp, metrics: [named('Node Control/Rebirth', undefined, 'Boolean', true, { timestamp })] },
};

for (const [name, payload] of Object.entries(payloads)) {
  let hex = encode(payload).toString('hex');
  if (name === 'types_without_datatype') hex = hex.replace('120810022002', '12061002');
  console.log(name, hex);
}
