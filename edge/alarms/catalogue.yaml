# What each kind of alarm tells the operator. Priorities and delays are in config/alarms.py.

link-down:
  title: {en: Link lost, ja: 通信断}
  cause:
    en: The device has lost power or stopped, or the network to it is broken. Its values are unknown, and the PLC runs its units by its own fallback.
    ja: 機器の電源断や停止、またはネットワークの障害が考えられます。計測値は取得できず、対象設備はPLC側のバックアップ運転になります。
  remedy:
    en: Check the device, its cable and the switch, and see on site that aeration goes on. dualdo reconnects by itself.
    ja: 機器、ケーブル、ハブを点検し、曝気が続いていることを現場で確認してください。復旧すると自動で再接続します。
link-unsteady:
  title: {en: Link drops repeatedly, ja: 通信不安定}
  cause:
    en: A loose cable, electrical noise, or a timeout too short for the device.
    ja: ケーブルの接触不良、ノイズ、またはタイムアウト設定が短すぎることが考えられます。
  remedy:
    en: Check connectors and terminators, and whether another client competes for the device.
    ja: コネクタと終端抵抗を点検し、他の端末と接続が競合していないか確認してください。
write-failed:
  title: {en: Commands not accepted, ja: 指令の書込み異常}
  cause:
    en: The device refuses a write, or a command lies outside its tag's range.
    ja: 機器が書込みを拒否しているか、指令値がタグの範囲を外れています。
  remedy:
    en: Check the named tag's address, type and range, and the PLC's write protection.
    ja: 表示されたタグのアドレス、型、範囲と、PLCの書込み禁止設定を確認してください。
many-bad-signals:
  title: {en: Most signals of a device are bad, ja: 機器の信号が一斉に異常}
  cause:
    en: The PLC's program has stopped or changed, or an I/O rack has lost power.
    ja: PLCプログラムの停止や変更、またはI/Oユニットの電源断が考えられます。
  remedy:
    en: Check the PLC's run and error lamps and the I/O power. After a program change, compare its addresses with the plant file.
    ja: PLCの運転・異常ランプとI/O電源を確認してください。プログラム変更後であれば、アドレスを設定ファイルと照合してください。
handshake-lost:
  title: {en: Remote status unknown, ja: 遠方・監視信号の異常}
  cause:
    en: The unit's remote or supervised signal cannot be read, so dualdo sends it no commands.
    ja: 遠方信号または監視中信号を読み取れないため、この設備への指令を止めています。
  remedy:
    en: See that the PLC's fallback runs the unit, and check the named signal's address.
    ja: PLCのバックアップ運転で設備が動いていることを確かめ、表示された信号のアドレスを確認してください。
bad-instrument:
  title: {en: Instrument signal bad, ja: 計器信号異常}
  cause:
    en: The instrument is off, disconnected, out of range or reporting a fault. Its value is not used.
    ja: 計器の電源断、断線、レンジ外、または故障出力が考えられます。この計測値は使用していません。
  remedy:
    en: Check the transmitter's display, power and wiring. For a long repair, take this alarm out of service.
    ja: 変換器の表示、電源、配線を点検してください。修理が長引く場合は、この警報を休止にしてください。
bad-signals:
  title: {en: Signals cannot be read, ja: 信号の読取り異常}
  cause:
    en: The device answers, but gives no good value for the named tags.
    ja: 機器は応答していますが、表示されたタグの値が正常ではありません。
  remedy:
    en: Check their wiring and addresses. The command dualdo probe gives the reason for each.
    ja: 配線とアドレスを確認してください。dualdo probe コマンドでタグごとの理由を調べられます。
store-failed:
  title: {en: History cannot be saved, ja: 履歴の保存異常}
  cause:
    en: The disk is full, failing or read-only. Control goes on.
    ja: ディスクの容量不足、故障、または書込み禁止が考えられます。制御は継続しています。
  remedy:
    en: Free space or mend the disk before restarting, as unsaved data is held only in memory.
    ja: 未保存のデータはメモリ上にしかありません。再起動の前に空き容量の確保やディスクの修復を行ってください。
store-damaged:
  title: {en: History file was damaged, ja: 履歴ファイルの破損}
  cause:
    en: The history file was damaged, cut short or deleted. A damaged file was set aside. Recording and control go on.
    ja: 履歴ファイルの破損、欠損、または削除を検出しました。破損したファイルは退避しています。記録と制御は継続しています。
  remedy:
    en: Check modes and what should be out of service. Have the disk checked, keep any file that was set aside, and restore a backup if the older history is needed.
    ja: 運転モードと休止中の機器を確認してください。ディスクを点検し、退避したファイルは保管してください。過去の履歴が必要な場合はバックアップから復元してください。
data-file-damaged:
  title: {en: A data file cannot be used, ja: データファイルの異常}
  cause:
    en: The file of accounts, of the audit trail or of report data is damaged or cannot be opened. Logins or records may fail. Control goes on.
    ja: アカウント、監査記録、または帳票データのファイルが破損しているか、開けません。ログインや記録ができない場合があります。制御は継続しています。
  remedy:
    en: Run dualdo repair on the edge PC, with a backup if there is one, and have the disk checked.
    ja: エッジPCで dualdo repair コマンドを実行し（バックアップがあれば指定）、ディスクを点検してください。
disk-nearly-full:
  title: {en: History space running out, ja: 履歴の保存容量不足}
  cause:
    en: Data waiting for InfluxDB nears the cap, or the disk is smaller than the cap.
    ja: InfluxDBへの未送信データが上限に近づいているか、ディスクの空きが不足しています。
  remedy:
    en: Restore InfluxDB, free disk space, or raise history.max_disk_gb.
    ja: InfluxDBの復旧、空き容量の確保、または history.max_disk_gb の引上げを行ってください。
history-lost:
  title: {en: History was lost, ja: 履歴の欠損}
  cause:
    en: This many points could not be saved, or were removed before InfluxDB had them.
    ja: 表示された件数のデータが、保存できなかったか、InfluxDBへ送る前に削除されました。
  remedy:
    en: Mend the disk or the link to InfluxDB, and note the gap in the day's report.
    ja: ディスクまたはInfluxDBとの通信を復旧し、欠測期間を日報に記録してください。
influx-failed:
  title: {en: InfluxDB is not taking data, ja: InfluxDBへの送信異常}
  cause:
    en: The server is away, or refuses the login. Data waits on this PC.
    ja: サーバーの停止、通信障害、または認証エラーが考えられます。データはこのPCに保持しています。
  remedy:
    en: Check the server, the network and the token or password. The backlog is then sent by itself.
    ja: サーバー、ネットワーク、トークンやパスワードを確認してください。復旧すると未送信分を自動で送ります。
influx-refused:
  title: {en: InfluxDB refused some points, ja: InfluxDBが一部のデータを拒否}
  cause:
    en: A field has another type there, or the points are older than its retention. They remain on this PC.
    ja: フィールドの型の不一致、または保持期間より古いデータが考えられます。データはこのPCに残っています。
  remedy:
    en: Read the server's reason in the log, and check the retention and this PC's clock.
    ja: ログで拒否の理由を調べ、保持期間とこのPCの時刻を確認してください。
scan-overrun:
  title: {en: Scans are running late, ja: 制御周期の遅れ}
  cause:
    en: The PC is overloaded, or the scan is too short for the number of tags.
    ja: PCの負荷が高いか、タグ数に対して制御周期が短すぎます。
  remedy:
    en: Stop other programs on the PC, or lengthen the scan.
    ja: PC上の他のプログラムを止めるか、制御周期を長くしてください。
notify-failed:
  title: {en: Alarm messages are not getting out, ja: 警報通知の送信異常}
  cause:
    en: The mail server or the webhook is away, or refuses the message. The person on call may not know of alarms.
    ja: メールサーバーやWebhookに接続できないか、送信を拒否されています。当番者に警報が届いていないおそれがあります。
  remedy:
    en: Tell the person on call by telephone. Check the network, the address and the password.
    ja: 当番者には電話で連絡してください。ネットワーク、宛先、パスワードを確認してください。
service-fault:
  title: {en: A part of the service failed, ja: 付帯処理の異常}
  cause:
    en: The named part, such as the pages, a report or a timed wash, cannot start or has met an error. Control goes on.
    ja: 画面、帳票作成、定時洗浄の起動など、表示された処理が起動できないか、異常で失敗しました。制御は継続しています。
  remedy:
    en: Mend the port or file that is named; dualdo tries again by itself. Do a missed job by hand, and send the log to whoever maintains the system.
    ja: 表示されたポートやファイルの問題を解消してください。自動で再試行します。実行されなかった処理は手動で行い、ログを保守担当者に送ってください。
alarms-failed:
  title: {en: Alarms are not working, ja: 警報機能の異常}
  cause:
    en: A software error stopped the alarms. New faults may not be shown, and the list may be out of date. Control goes on.
    ja: ソフトウェアの異常で警報処理が停止しています。新しい異常が表示されず、一覧が古いままのおそれがあります。制御は継続しています。
  remedy:
    en: Watch the plant's values and the local panels. Restart the service, and send the log to whoever maintains the system.
    ja: 計測値と現場盤を直接監視してください。サービスを再起動し、ログを保守担当者に送ってください。
plant-file-rejected:
  title: {en: Plant file rejected, ja: 設定ファイルの読込み失敗}
  cause:
    en: The edited file has errors, so the last good settings are in use.
    ja: 編集された設定ファイルに誤りがあるため、直前の正常な設定で運転しています。
  remedy:
    en: Run dualdo check on the file, and correct what it lists.
    ja: dualdo check コマンドで誤りを確認し、修正してください。
state-unreadable:
  title: {en: Saved state could not be read, ja: 保存状態の読込み失敗}
  cause:
    en: The state is damaged or from a newer version. The named parts started from their defaults.
    ja: 保存された状態が破損しているか、新しい版のものです。表示された部分は初期値で起動しました。
  remedy:
    en: Check modes, set-points, and what should be shelved or out of service.
    ja: 運転モード、設定値、警報の保留・休止の状態を確認し、必要なら設定し直してください。
state-lost:
  title: {en: Saved modes are lost; standing equipment is held, ja: 運転状態の記録消失（停止中の機器を保留）}
  cause:
    en: dualdo no longer knows what was off or out of service. It starts none of the named parts, so no standby takes over and no filter is washed.
    ja: 停止・休止の設定が失われました。表示された機器は起動しないため、予備機への切替えやろ過槽の洗浄は行われません。
  remedy:
    en: See on site what must stay stopped, and set that to off or out of service. Then confirm on the banner, and check the set-points.
    ja: 停止したままにすべき機器を現場で確かめ、停止または休止に設定してください。その後、画面上部で確認操作を行い、目標値も見直してください。
inspection-due:
  title: {en: Inspection due, ja: 点検期限}
  cause:
    en: An inspection has reached its date.
    ja: 点検の予定日になりました。
  remedy:
    en: Carry it out and sign it off in the inspection list.
    ja: 点検を行い、点検表に実施を記録してください。
lab-limit:
  title: {en: Lab result over its limit, ja: 水質試験値の基準超過}
  cause:
    en: Treatment has worsened, or the result was entered wrongly.
    ja: 処理の悪化、または試験結果の入力誤りが考えられます。
  remedy:
    en: Check the entry, sample again, and tell the person responsible for the effluent.
    ja: 入力値を確認して再度採水し、水質管理の責任者に報告してください。

controller-failed:
  title: {en: Controller stopped, ja: 制御演算の異常停止}
  cause:
    en: A software error stopped this unit's control. The PLC's fallback has the unit, and dualdo keeps retrying.
    ja: ソフトウェアの異常でこの設備の制御が止まりました。PLCのバックアップ運転に移り、自動で再試行します。
  remedy:
    en: Check the unit on site, and send the error and the log to whoever maintains the system.
    ja: 現場で運転状態を確認し、エラー内容とログを保守担当者に送ってください。
local:
  title: {en: Unit in local, ja: 現場操作中}
  cause:
    en: The panel's selector is not at remote, so dualdo leaves the unit alone.
    ja: 盤の切替スイッチが遠方になっていないため、自動制御を行っていません。
  remedy:
    en: Turn the selector back to remote when the work is done.
    ja: 作業が終わったら、切替スイッチを遠方に戻してください。
plc-not-following:
  title: {en: PLC is not following, ja: PLCが指令に追従しない}
  cause:
    en: The PLC grants remote control but does not see the heartbeat, so it stays in its fallback.
    ja: 遠方になっていますが、PLCがハートビートを認識せず、バックアップ運転のままです。
  remedy:
    en: Check the heartbeat's address and the PLC's watchdog logic.
    ja: ハートビートのアドレスと、PLC側の監視回路を確認してください。
handed-back:
  title: {en: Handed back to the PLC, ja: PLCのバックアップ運転に切替え}
  cause:
    en: dualdo has no machine that can carry this unit's duty, or cannot tell what the named machine is doing. The PLC's fallback may start a machine that is out of service.
    ja: 運転できる機器がないか、表示された機器の状態を確認できません。PLCのバックアップ運転は、休止中の機器も起動することがあります。
  remedy:
    en: See on site that a machine runs. Reset one or put it back in auto; or take the named one out of service. dualdo then takes over by itself.
    ja: 機器が運転していることを現場で確認してください。いずれかの号機を復旧して自動に戻すか、表示された機器を休止にすると、自動で制御を再開します。
other-writer:
  title: {en: Another program commands this unit, ja: 他のプログラムが指令中}
  cause:
    en: Something else moves this unit's heartbeat, such as a second dualdo or a loop check. This dualdo writes nothing to the unit.
    ja: 別のdualdoやループ試験などが、この設備のハートビートを書き換えています。このdualdoは出力を止めています。
  remedy:
    en: Stop one of the two. This dualdo takes over once the heartbeat has stood still.
    ja: どちらか一方を停止してください。ハートビートが止まると、このdualdoが制御を引き継ぎます。
tripped:
  title: {en: Machine tripped, ja: 機器故障}
  cause:
    en: An overload, earth fault or inverter fault stopped it. A standby starts if there is one.
    ja: 過負荷、漏電、インバータ異常などで停止しました。予備機があれば自動で切り替わります。
  remedy:
    en: Read the fault at the panel, remove its cause, and reset it there.
    ja: 盤で故障内容を確認し、原因を取り除いてから故障復帰してください。
failed-to-start:
  title: {en: Machine did not start, ja: 始動渋滞}
  cause:
    en: No running signal followed the command. A breaker may be open, or an interlock holding.
    ja: 運転指令に対して運転信号が返りません。ブレーカーの開放やインターロックが考えられます。
  remedy:
    en: Check its power, interlocks and running contact, then reset it.
    ja: 電源、インターロック、運転接点を確認してから、リセットしてください。
failed-to-stop:
  title: {en: Machine did not stop, ja: 停止渋滞}
  cause:
    en: It still shows running after the stop command. A contactor or the running contact may be stuck.
    ja: 停止指令の後も運転信号が続いています。電磁接触器の溶着や運転接点の不良が考えられます。
  remedy:
    en: See whether it really runs, and stop it at the panel if so.
    ja: 現場で確認し、動いていれば盤で停止してください。
status-doubtful:
  title: {en: Running signal is not believed, ja: 運転信号の不一致}
  cause:
    en: The machine's running signal disagrees with its speed and the flow. A standby takes over if there is one.
    ja: 運転信号が回転数や流量と一致しません。予備機があれば切り替えます。
  remedy:
    en: See on site whether it runs and delivers. Check its contact, belt and valves, then reset it.
    ja: 実際に運転しているかを現場で確かめ、接点、ベルト、弁を点検してからリセットしてください。
machine-by-hand:
  title: {en: Machine left in manual or local, ja: 機器の自動運転の戻し忘れ}
  cause:
    en: It has been in manual or local for some time, so it neither follows the load nor stands by.
    ja: 手動または現場操作のまま時間が経っています。負荷に追従せず、予備機としても起動しません。
  remedy:
    en: Return it to auto and remote, or take it out of service.
    ja: 自動・遠方に戻すか、休止にしてください。
output-astray:
  title: {en: Speed or position does not follow, ja: 速度・開度が指令に追従しない}
  cause:
    en: A drive or control valve stays far from its command. A standby takes over if there is one.
    ja: インバータまたは調節弁が指令値から離れたままです。予備機があれば切り替えます。
  remedy:
    en: Check the drive or actuator, its command signal and its feedback.
    ja: インバータまたは駆動部と、指令信号・フィードバック信号を点検してください。
short-of-machines:
  title: {en: Too few machines available, ja: 運転可能台数の不足}
  cause:
    en: Machines are tripped, in local or out of service, and no standby is left.
    ja: 故障、現場操作、休止のため、必要な台数を運転できません。
  remedy:
    en: Bring a machine back into service now, or run one from its panel.
    ja: 至急いずれかの号機を復旧するか、現場盤から運転してください。
no-flow:
  title: {en: Machines run but nothing flows, ja: 運転中の流量なし}
  cause:
    en: A belt has broken, a hand valve is shut, or the flowmeter reads zero. Each standby is tried once.
    ja: ベルト切れ、手動弁の閉、または流量計の異常が考えられます。予備機を1回ずつ試します。
  remedy:
    en: See on site whether air or return sludge arrives. If it does, check the flowmeter.
    ja: 送風または返送汚泥が届いているかを現場で確認してください。届いていれば流量計を点検してください。

do-fault:
  title: {en: DO probe fault; control has fallen back, ja: DO計異常（バックアップ運転中）}
  cause:
    en: A DO signal is lost or out of range, or DO1 has long read below DO2. Air now follows the inflow.
    ja: DO計の信号断やレンジ外、またはDO1がDO2を下回る状態が続いています。流入量比例の送風に切り替えています。
  remedy:
    en: Clean the probes, check their wiring, and compare them with a portable meter. DO control returns by itself.
    ja: センサーの洗浄と配線の点検を行い、携帯型DO計と比べてください。正常に戻ると自動でDO制御に復帰します。
hold-ending:
  title: {en: A probe hold is about to end, ja: DO計のホールド終了間近}
  cause:
    en: The hold of the named probe ends within five minutes.
    ja: 表示されたDO計のホールドが5分以内に終了します。
  remedy:
    en: Put the probe back in the water, or hold it for longer.
    ja: DO計を水中に戻すか、ホールドを延長してください。
air-raised:
  title: {en: Air is raised for lack of oxygen, ja: 酸素不足のため送風量を増加中}
  cause:
    en: DO2 or the ammonium shows too little oxygen, though the control asks for less air. DO1 may read high, or a flowmeter may be wrong.
    ja: 制御の要求量では酸素が不足していることを、DO2またはアンモニア性窒素が示しています。DO1の過大指示や流量計の異常が考えられます。
  remedy:
    en: Compare both DO probes with a portable meter, and check the inflow and air flowmeters.
    ja: 両方のDO計を携帯型DO計と比べ、流入水量計と風量計を点検してください。
fixed-air:
  title: {en: Air is at a fixed rate, ja: 風量一定運転中}
  cause:
    en: Neither DO nor the inflow can set the air, so it no longer follows the load.
    ja: DOでも流入量でも風量を決められないため、負荷の変動に追従していません。
  remedy:
    en: Restore the flowmeter or the probes. Until then, measure DO by hand and adjust the air in manual.
    ja: 流量計またはDO計を復旧してください。それまではDOを手分析し、手動で風量を調整してください。
no-oxygen:
  title: {en: No oxygen after the diffusers, ja: DO1 異常低（酸素不足）}
  cause:
    en: Air is not reaching the water, the load is extreme, or DO1 is fouled. Nitrification stops.
    ja: 空気が届いていないか、極端な高負荷、またはDO1の汚れが考えられます。このままでは硝化が止まります。
  remedy:
    en: Look for bubbles over the diffusers now, check the blower, valves and pipes, and measure DO with a portable meter.
    ja: 至急、水面の発泡状態と送風機、弁、配管を確認し、携帯型DO計で測定してください。
do-low:
  title: {en: DO stays below its set-point, ja: DO低下（目標値に届かない）}
  cause:
    en: The load exceeds the air or the circulation, the diffusers are fouled, or the probe reads low.
    ja: 負荷に対する風量や循環流速の不足、散気装置の目詰まり、またはDO計の指示低下が考えられます。
  remedy:
    en: Compare the probe with a portable meter, then check the blowers, the air valves and the flow generators.
    ja: 携帯型DO計と指示を比べたうえで、送風機、風量調節弁、水流発生装置を確認してください。
do-high:
  title: {en: DO stays above its set-point, ja: DO上昇（目標値まで下がらない）}
  cause:
    en: Even the least air is too much for the load, a machine is in manual, or the probe reads high.
    ja: 最低風量でも負荷に対して過大であるか、機器が手動になっているか、DO計の指示が高めです。
  remedy:
    en: Compare the probe with a portable meter, and check that the machines are in auto and intermittent aeration is enabled.
    ja: 携帯型DO計と指示を比べ、機器が自動であること、間欠曝気が有効であることを確認してください。
probe-suspect:
  title: {en: DO probe is suspect, ja: DO計の指示不良の疑い}
  cause:
    en: The probe gives a signal, but not one that fits the process. It may be fouled, stuck or drifting.
    ja: 信号はありますが、運転状況と合いません。センサーの汚れ、指示の固着、ドリフトが考えられます。
  remedy:
    en: Put the named probe on hold, clean it, and calibrate it against a portable meter.
    ja: 表示されたDO計をホールドにして洗浄し、携帯型DO計と比べて校正してください。
diffuser-fouling:
  title: {en: Diffusers may be fouled, ja: 散気装置の目詰まりの疑い}
  cause:
    en: The same air transfers less oxygen than it used to.
    ja: 同じ風量でも、以前より酸素が溶けにくくなっています。
  remedy:
    en: Check the blower's discharge pressure and the bubble pattern, and plan to clean the diffusers.
    ja: 送風機の吐出圧力と発泡状態を確認し、散気装置の洗浄を計画してください。
adaptive-blind:
  title: {en: Set-points are not adapting, ja: 目標値の自動調整を停止中}
  cause:
    en: A measurement that the adaptive strategy needs is missing or cannot be trusted.
    ja: 自動調整に必要な計測値がないか、信頼できません。
  remedy:
    en: Check the reactor's instruments, and watch the effluent until they are back.
    ja: 反応タンクの計器を点検し、復旧するまで処理水質に注意してください。
not-in-auto:
  title: {en: Reactor left out of auto, ja: 反応タンクの自動運転の戻し忘れ}
  cause:
    en: An operator put it in manual or off some time ago.
    ja: 手動または停止に切り替えたまま、時間が経っています。
  remedy:
    en: Return it to auto, or shelve this alarm with the reason.
    ja: 自動に戻してください。意図した運転であれば、理由を記入して警報を保留してください。
setpoints-ignored:
  title: {en: Edited set-points are not in use, ja: 変更した目標値が無効}
  cause:
    en: The operator's set-points no longer fit the plant file, whose own are in use.
    ja: 画面で変更した目標値が現在の設定ファイルと合わないため、設定ファイルの値で運転しています。
  remedy:
    en: Review the set-points and enter them again.
    ja: 目標値を見直して、入力し直してください。
no-circulation:
  title: {en: No circulation, ja: 循環水流の停止}
  cause:
    en: No flow generator is running. Sludge will settle, and oxygen is not carried round the loop.
    ja: 水流発生装置がすべて止まっています。汚泥が沈降し、酸素も行き渡りません。
  remedy:
    en: Start a generator, at the panel if need be, and run forced mixing afterwards.
    ja: 必要なら現場盤から水流発生装置を運転し、復旧後に強制攪拌を行ってください。
mixing-missed:
  title: {en: Forced mixing missed, ja: 強制攪拌の未実施}
  cause:
    en: The daily mixing has not run for two days, so sludge may be settling in the anoxic zone.
    ja: 強制攪拌が2日間行われておらず、無酸素ゾーンに汚泥が堆積しているおそれがあります。
  remedy:
    en: Put the reactor in auto, and start forced mixing while the inflow is low.
    ja: 反応タンクを自動にし、流入の少ない時間帯に強制攪拌を行ってください。
sludge-settling:
  title: {en: Sludge may be settling, ja: 汚泥沈降のおそれ}
  cause:
    en: The circulation has long been too slow to keep sludge off the floor of the anoxic zone.
    ja: 循環流速の低い状態が続き、無酸素ゾーンの底に汚泥がたまりやすくなっています。
  remedy:
    en: Raise the generators' minimum speed, or schedule forced mixing once a day at low inflow.
    ja: 水流発生装置の最低回転数を上げるか、流入の少ない時間帯に1日1回の強制攪拌を設定してください。
high-load:
  title: {en: High load; blowers at their limit, ja: 高負荷（送風量が上限）}
  cause:
    en: The reactor's feed is unusually strong, and T-N may rise. Fouled diffusers, or a DO1 that reads low, look the same.
    ja: 反応タンクの流入負荷が高く、T-Nが上がるおそれがあります。散気装置の目詰まりやDO1の指示低下でも同じ状態になります。
  remedy:
    en: Check how well the pre-settler and filters are removing solids, look for unusual inflow, and verify DO1.
    ja: 前沈殿槽とろ過の処理状況、異常な流入の有無、DO1の指示を確認してください。
high-nitrogen:
  title: {en: Nitrogen high, ja: 窒素濃度の上昇（T-N）}
  cause:
    en: Ammonium and nitrate together point to high T-N. The reactor's feed may be unusually strong.
    ja: アンモニアと硝酸の合計から、T-Nの上昇が見込まれます。反応タンク流入水の水質悪化が考えられます。
  remedy:
    en: Check how well the pre-settler and filters are working, and have the effluent analysed.
    ja: 高効率固液分離設備の処理状況を確認し、放流水を分析してください。
high-ammonium:
  title: {en: Ammonium high, ja: アンモニア性窒素の上昇}
  cause:
    en: Nitrification falls short, most likely because the aerobic zone is too small.
    ja: 硝化が不足しています。好気ゾーンが足りないことが考えられます。
  remedy:
    en: Verify DO1, then raise both DO set-points to lengthen the aerobic zone. Calibrate the ammonium meter if a sample disagrees.
    ja: DO1の指示を確かめたうえで、DO1とDO2の目標値を上げて好気ゾーンを広げてください。手分析と合わなければアンモニア計を校正してください。
high-nitrate:
  title: {en: Nitrate high, ja: 硝酸性窒素の上昇}
  cause:
    en: Denitrification falls short, most likely because the anoxic zone is too small.
    ja: 脱窒が不足しています。無酸素ゾーンが足りないことが考えられます。
  remedy:
    en: Verify DO2, then lower its set-point to lengthen the anoxic zone. Calibrate the nitrate meter if a sample disagrees.
    ja: DO2の指示を確かめたうえで、DO2の目標値を下げて無酸素ゾーンを広げてください。手分析と合わなければ硝酸計を校正してください。
wasting-blind:
  title: {en: Wasting without MLSS, ja: 余剰汚泥引抜きの計測値なし}
  cause:
    en: A measurement that sludge wasting needs is missing, so MLSS is not being held.
    ja: 引抜量の計算に必要な計測値がなく、MLSSを調整できていません。
  remedy:
    en: Restore the MLSS meter. Until then, measure MLSS by hand and adjust the wasting.
    ja: MLSS計を復旧してください。それまではMLSSを手分析し、引抜量を調整してください。
solids-disagree:
  title: {en: MLSS and return sludge meters disagree, ja: MLSS計と返送汚泥濃度計の不一致}
  cause:
    en: One meter is fouled, or sludge is piling up in the clarifier. Wasting follows the lower figure.
    ja: どちらかの計器の汚れ、または最終沈殿池への汚泥の堆積が考えられます。引抜きは低い方の値で行います。
  remedy:
    en: Clean both meters, compare them with samples, and check the sludge blanket.
    ja: 両方の計器を清掃して手分析値と比べ、汚泥界面を確認してください。
low-asrt:
  title: {en: A-SRT too short, ja: A-SRT不足}
  cause:
    en: Too much sludge is leaving for this water temperature, and nitrifiers may wash out.
    ja: 水温に対して汚泥の引抜きや流出が多く、硝化細菌が減るおそれがあります。
  remedy:
    en: Waste less, raise the MLSS set-point, and look for sludge escaping the final clarifier.
    ja: 引抜量を減らしてMLSSの目標値を上げ、最終沈殿池から汚泥が流出していないか確認してください。

presettler-high-high:
  title: {en: Pre-settler level high-high, ja: 前沈殿槽水位 異常高（HH）}
  cause:
    en: The filter bed is clogged, or solids are blinding its surface. Sewage may soon overflow the filters.
    ja: ろ層の閉塞、または表層だけでろ過している状態が考えられます。越流のおそれがあります。
  remedy:
    en: Check that washes complete, and inspect the media. If the settled water's SS is high, check the raw sludge draw-off and the inflow.
    ja: 洗浄が最後まで行われているかと、ろ材の状態を確認してください。沈殿処理水のSSが高ければ、生汚泥の引抜きと流入水を調べてください。
high-filtrate-ss:
  title: {en: Filtrate SS high, ja: ろ過処理水SSの上昇}
  cause:
    en: Solids are breaking through the filter bed.
    ja: ろ層でSSを捕捉しきれず、ブレイクスルーしていることが考えられます。
  remedy:
    en: Wash the cell and inspect its media. If the inflow's SS is unusually high, find out why.
    ja: ろ過池を洗浄し、ろ材の状態を確認してください。流入SSが特に高い場合は、その原因を調べてください。
frequent-washes:
  title: {en: Washes are frequent, ja: 洗浄回数の増加}
  cause:
    en: Washes leave the bed clogged, or too many solids pass the pre-settler.
    ja: 洗浄してもろ層の閉塞が解消しないか、前沈殿槽から流れ込むSSが多くなっています。
  remedy:
    en: Watch a wash and inspect the media. Check the settled water's SS and the raw sludge draw-off.
    ja: 洗浄の様子とろ材の状態を確認し、沈殿処理水のSSと生汚泥の引抜状況を調べてください。
no-filtering-cell:
  title: {en: No cell is filtering, ja: 全ろ過池が通水停止}
  cause:
    en: Every inflow gate of the train is shut, so the level will rise.
    ja: この系列の流入ゲートがすべて閉じており、水位が上がります。
  remedy:
    en: Open the inflow gate of a sound cell now, at the panel if need be.
    ja: 至急、使えるろ過池の流入ゲートを開けてください。必要なら現場で操作してください。
valves-unknown:
  title: {en: Gate positions unknown, ja: ゲートの開閉状態が不明}
  cause:
    en: No cell is proven to be filtering, so no command is safe. The train is left to the PLC, which does not wash.
    ja: ろ過中と確認できる槽がないため、指令を出さずPLCに任せています。この間は洗浄を行いません。
  remedy:
    en: See that a cell is filtering, and check the limit switches and their signals.
    ja: ろ過中の槽があることを現場で確認し、リミットスイッチとその信号を点検してください。
wash-tank-high-high:
  title: {en: Wash tank level high-high, ja: 洗浄排水槽水位 異常高（HH）}
  cause:
    en: The pumps are not emptying the tank, or its gauge is wrong. Washing waits for room.
    ja: 排水ポンプの能力不足、または水位計の不良が考えられます。水位が下がるまで洗浄は待機します。
  remedy:
    en: Check the pumps, their discharge line and the level gauge.
    ja: 洗浄排水ポンプ、吐出配管、水位計を点検してください。
wash-tank-gauge:
  title: {en: Wash tank level does not rise, ja: 洗浄排水槽の水位が上がらない}
  cause:
    en: The level stayed low while rinse water went in. The pump now runs whenever a cell is rinsed.
    ja: 洗浄排水が流入しても水位が低いままでした。ポンプは通水洗浄の間、常に運転します。
  remedy:
    en: Check the level gauge, then reset a wash pump.
    ja: 水位計を点検してから、洗浄排水ポンプの故障復帰を行ってください。
wash-blocked:
  title: {en: A due wash cannot start, ja: 洗浄を開始できない}
  cause:
    en: No other cell can take the flow, or no wash blower can run.
    ja: 代わりに通水できるろ過池がないか、運転できる洗浄ブロワがありません。
  remedy:
    en: Return a cell or a wash blower to service, and watch the pre-settler's level.
    ja: ろ過池または洗浄ブロワを復旧し、前沈殿槽の水位に注意してください。
valve-stuck:
  title: {en: Gate or valve stuck, ja: ゲート・弁の動作渋滞}
  cause:
    en: It did not reach its position in time. Debris, the actuator or a limit switch may be at fault.
    ja: 規定時間内に開閉が完了しませんでした。異物のかみ込み、駆動部やリミットスイッチの不良が考えられます。
  remedy:
    en: Inspect the named gate or valve, then reset the cell.
    ja: 表示されたゲート・弁を点検してから、ろ過池をリセットしてください。
wash-given-up:
  title: {en: Wash given up, ja: 洗浄の中断}
  cause:
    en: A valve stuck, or the wash waited too long for air or for room in the wash tank. It will be tried again.
    ja: 弁の動作渋滞が起きたか、洗浄用空気や洗浄排水槽の空きを待つ時間が上限を超えました。時間をおいて再試行します。
  remedy:
    en: Check the wash blowers and the wash tank's pumps, then reset the cell.
    ja: 洗浄ブロワと洗浄排水ポンプを点検してから、ろ過池をリセットしてください。
low-wash-flow:
  title: {en: Too little wash water, ja: 洗浄水量の不足}
  cause:
    en: The rinse ended on time without its volume. Filtrate was short, a gate is obstructed, or the flowmeter reads low.
    ja: 規定の水量に達しないまま洗浄が終わりました。ろ過水の不足、ゲートの詰まり、流量計の指示低下が考えられます。
  remedy:
    en: Check the wash water gate and the flowmeter, and wash again when the inflow is higher.
    ja: 洗浄水ゲートと流量計を点検し、流入の多い時間帯にもう一度洗浄してください。
creeping-head-loss:
  title: {en: Head loss stays high after washes, ja: 洗浄後の損失水頭の上昇}
  cause:
    en: Washing no longer cleans the media, or the gauge's zero has moved.
    ja: 洗浄してもろ材の汚れが落ちていないか、圧力計のゼロ点がずれています。
  remedy:
    en: Check the air scour, the wash volume and the gauge's zero, and inspect the media for grease and matting.
    ja: 空気洗浄の状態、洗浄水量、ゼロ点を確認し、ろ材に油分の付着や固まりがないか調べてください。
gauges-disagree:
  title: {en: Head loss and level disagree, ja: 圧力計と水位計の不一致}
  cause:
    en: The pressure tapping is blocked, or one of the gauges has drifted.
    ja: 導圧管の詰まり、またはどちらかの計器のずれが考えられます。
  remedy:
    en: Flush the tapping, and compare both gauges with the real level.
    ja: 導圧管を洗浄し、両方の指示を実際の水位と比べてください。
head-loss-unknown:
  title: {en: Head loss unknown, ja: 損失水頭の計測不能}
  cause:
    en: Neither the pressure gauge nor the level gauge can be used, so only time starts a wash.
    ja: 圧力計も水位計も使えないため、洗浄は時間でしか始まりません。
  remedy:
    en: Restore a gauge. Until then, watch the level on site and start washes by hand.
    ja: 計器を復旧してください。それまでは現場で水位を確認し、手動で洗浄してください。

# Stand-ins, for a user's alarm without texts and for a kind that is not above.
custom:
  title: {en: Site alarm, ja: 個別警報}
  cause:
    en: The tag has reached the limit set in the plant file.
    ja: タグの値が、設定ファイルで定めた警報条件に達しました。
  remedy:
    en: Check the equipment and the instrument, and follow the site's procedure.
    ja: 設備と計器を確認し、施設の手順に従って対応してください。
unknown:
  title: {en: Fault, ja: 異常}
  cause:
    en: A fault was reported for which there is no description.
    ja: 説明が登録されていない異常が報告されました。
  remedy:
    en: Check the unit, and pass the alarm's name and detail to whoever maintains the system.
    ja: 対象の設備を確認し、警報名と詳細を保守担当者に伝えてください。

transitions:
  raised: {en: Raised, ja: 発生}
  cleared: {en: Cleared, ja: 復帰}
  acknowledged: {en: Acknowledged, ja: 確認}
  suppressed: {en: Suppressed, ja: 抑制}
  lapsed: {en: Ended while suppressed, ja: 抑制中に復帰}
  shelved: {en: Shelved, ja: 保留}
  unshelved: {en: Unshelved, ja: 保留解除}
  removed-from-service: {en: Out of service, ja: 休止}
  returned-to-service: {en: Back in service, ja: 休止解除}
