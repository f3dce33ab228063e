pit-overflowing:
  title: {en: Pit overflowing, ja: 排水ピット溢水}
  cause: {en: More comes in than the pumps lift., ja: 流入量がポンプの能力を超えています。}
  remedy: {en: Bring a portable pump., ja: 仮設ポンプを設置してください。}
pit-high:
  title: {en: Pit level high, ja: 排水ピット高水位}
  cause: {en: A pump may be blocked., ja: ポンプの閉塞が考えられます。}
  remedy: {en: Check the pumps., ja: ポンプを点検してください。}
