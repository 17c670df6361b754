"""What people call things, in the major languages. A phrase is run together; case and accents do not matter."""

LONGITUDES = (
    "longitude long lon lng longitud longitudine längengrad laengengrad geolänge geogrlänge geographischelänge "
    "dłgeogr вд boylamı দ্রাঘিমাংশ geografischelänge lengtegraad längdgrad lengdegrad længdegrad pituusaste "
    "długośćgeograficzna zeměpisnádélka hosszúság longitudinea boylam долгота довгота γεωγραφικόμήκος 经度 經度 経度 "
    "东经 東経 경도 خطالطول طولجغرافیایی קואורך देशांतर ลองจิจูด kinhđộ bujur "
    "östlichelänge długośćgeogr zemdélka γεωγρμήκος देशान्तर долг intptlong"
)
LATITUDES = (
    "latitude lat latitud latitudine breitengrad geobreite geogrbreite geographischebreite szergeogr сш enlemi অক্ষাংশ "
    "geografischebreite breedtegraad breddgrad breddegrad leveysaste szerokośćgeograficzna zeměpisnášířka szélesség "
    "latitudinea enlem широта γεωγραφικόπλάτος 纬度 緯度 北纬 北緯 위도 خطالعرض دائرةالعرض عرضجغرافیایی קורוחב अक्षांश "
    "ละติจูด vĩđộ lintang nördlichebreite szerokośćgeogr zemšířka γεωγρπλάτος шир intptlat"
)
# These mean longitude and latitude where nothing else does, and otherwise length and width.
LONG_OR_LENGTH = "länge laenge lengte długość délka"
LAT_OR_WIDTH = "breite breedte szerokość šířka"
_AXIS = "coord coordinate koordinate pos position point centre center centroid loc location c 坐标 座標"
_XS, _YS = (" ".join(f"{axis}{word} {word}{axis}" for word in _AXIS.split()) for axis in "xy")
_XS, _YS = f"{_XS} easting rechtswert 横坐标", f"{_YS} northing hochwert 纵坐标"
_NAMES = (
    "nom nombre nome naam namn navn nimi nazwa název név nume bezeichnung ad adı isim название наименование имя назва "
    "όνομα 名称 名稱 名字 名前 地名 이름 명칭 الاسم اسم نام שם नाम ชื่อ tên nama"
)
_WEIGHTS = (
    "gewicht poids peso vikt vekt waga váha súly ağırlık вес вага βάρος 权重 權重 重量 重み ウェイト ウエイト 가중치 "
    "무게 الوزن وزن משקל वजन भार น้ำหนัก trọngsố bobot pondération ponderación gewichtung weighting масса ওজন"
)
_VOLUMES = (
    "volume volumen population pop trips tripsperday quantity qty traffic menge einwohner bevölkerung quantité "
    "habitants cantidad población habitantes quantidade população quantità popolazione abitanti aantal inwoners ilość "
    "ludność miktar hacim nüfus количество объём население кількість 数量 人口 货量 運量 运量 物量 수량 인구 물동량 "
    "الكمية السكان जनसंख्या jumlah penduduk anzahl stückzahl einwohnerzahl qté adet nüfusu 销量 销售量 订单量 件数 "
    "出荷量 продажи заказы поставки sipariş satış bestellungen aufträge absatz commandes ventes pedidos ventas vendas "
    "tonnage tonnen aufkommen lieferungen livraisons entregas envíos ordini vendite spedizioni zamówienia množství "
    "mennyiség cantitate määrä antal mängd siparişler sevkiyat численность жителей грузооборот грузопоток отгрузки "
    "тонн обсяг 吞吐量 发货量 配送量 出荷数 取扱量 注文数 売上 주문량 판매량 배송량 sảnlượng sốlượng"
)
DEMANDS = (
    "demand nachfrage bedarf demande demanda domanda vraag popyt zapotrzebowanie poptávka talep спрос потребность "
    "попит ζήτηση 需求 需求量 需要 需要量 수요 수요량 الطلب मांग nhucầu permintaan procura fabbisogno efterfrågan "
    "efterspørgsel etterspørsel kysyntä kereslet cerere تقاضا ביקוש माँग ความต้องการ"
)
_CAPACITIES = (
    "capacity kapazität capacité capacidad capacidade capacità capaciteit pojemność kapasite мощность вместимость "
    "ёмкость емкость 产能 容量 能力 용량 السعة kapacita kapacitet kapacitás capacitate przepustowość wydajność "
    "пропускнаяспособность потужність 仓容 库容 キャパシティ 수용량 kapasitas"
)
_WIDTHS = "en dx 가로 breadth largeur ancho anchura largura larghezza genişlik ширина 宽 宽度 寬度 幅 너비 폭"
_DEPTHS = (
    "dy tiefe profondeur profundidad fondo profundidade profondità diepte derinlik глубина 深度 奥行 奥行き 깊이 세로"
)
_LENGTHS = f"length longueur largo comprimento lunghezza uzunluk boy длина 长 长度 長さ 길이 {LONG_OR_LENGTH}"
_FROM = "von de desde origen origem origine da van od nereden откуда из от 起点 从 出発地 출발지"
_TO = "nach vers hasta destino para destinazione naar ziel nereye куда 终点 到 目的地 到着地 도착지"
_DISTANCES = (
    "entfernung distanz fahrzeit distancia distanza afstand odległość mesafe uzaklık расстояние 距离 距離 거리 durée "
    "tiempo zeit süre время 时间 時間"
)
TOWNS = (
    "city town cityname townname municipality village locality stadt ort gemeinde ville commune ciudad municipio "
    "localidad cidade città comune stad plaats woonplaats miasto miejscowość město şehir kent ilçe il город місто "
    "城市 市 都市 市区町村 도시 مدينة المدينة kota"
)
_ITEMS = (
    "machine customer client point district store shop facility station item equipment department dept workcentre "
    "workcenter supplier plant dc depot warehouse "
    "kunde maschine cliente máquina müşteri клиент 客户 顧客 地点 고객"
)
_SITES = "site area region bay zone candidate store warehouse depot dc standort 候选点 候補地"
POSTCODES = "zip zcta zipcode postcode postalcode postal plz postleitzahl codepostal códigopostal cep 邮编 郵便番号"
_NAME = f"| locationname sitename label title {_NAMES} | {{}} {TOWNS} zip zipcode postcode location place id code key"
_NOW = "current present old now today"
_TODAY = {axis: " ".join(f"{when}{axis} {axis}{when}" for when in _NOW.split()) for axis in "xy"}

# What a status column says of a site or a facility.
MUST_STAY = (
    "required mandatory must mustopen muststay mustuse fixed forced locked keep stay stays open opened existing "
    "current active include included owned pflicht bestehend fest obligatoire existant obligatorio existente mevcut "
    "обязательный обязательно действующий существующий zorunlu açık abierto ouvert offen operating operational 必选 "
    "必须 必須 现有 既存 기존 필수 force committed built inoperation bestand vorhanden actuel actual esistente attuale "
    "obbligatorio obrigatório bestaand istniejący текущий 已建 已有 既設 稼働中 운영중"
)
MAY_GO = (
    "candidate potential possible optional option consider proposed planned new free available mayclose closable "
    "chosen kandidat möglich neu candidat candidato aday кандидат 候选 候補 greenfield underreview geplant potenziell "
    "projet nouveau potentiel propuesto nuevo potencial nuovo potenziale novo nieuw nowy yeni planlanan новый "
    "планируемый возможный 待选 备选 新建 拟建 新規 新設 후보 신규"
)
RULED_OUT = "closed exclude excluded forbidden unavailable rejected inactive competitor geschlossen fermé cerrado"

# By a column's field, or by table and field. Three ranks, split by bars: as good as the column's label, a usual
# other name, and a name that may mean something else.
COLUMNS = {
    "name": _NAME.format(_ITEMS),
    "regions.name": _NAME.format(_SITES),
    "x": f"{LONGITUDES} | {_XS} | east {LONG_OR_LENGTH}",
    "y": f"{LATITUDES} | {_YS} | north {LAT_OR_WIDTH}",
    "facilities.x": f"{LONGITUDES} | {_XS} | east",
    "facilities.y": f"{LATITUDES} | {_YS} | north",
    "today_x": f"| {_TODAY['x']} currentlongitude currentlon |",
    "today_y": f"| {_TODAY['y']} currentlatitude currentlat |",
    "existing.weight": f"{_WEIGHTS} | {_VOLUMES} | w wt households people residents orders calls tonnes tons load "
    "units sales count amount wgt "
    "customers frequency flow pallets shipments deliveries visits kg share revenue turnover umsatz",
    "demand": f"{DEMANDS} | |",
    "width": f"| {_WIDTHS} sizex xsize | {LAT_OR_WIDTH}",
    "facilities.width": f"| {_WIDTHS} sizex xsize | {LAT_OR_WIDTH} w",
    "depth": f"| {_DEPTHS} sizey ysize | {_LENGTHS}",
    "facilities.depth": f"| {_DEPTHS} sizey ysize | {_LENGTHS} d l",
    "regions.depth": f"| {_DEPTHS} | {_LENGTHS} height",
    "x_min": f"| minx left x1 x0 xstart minlon minlong minlongitude lonmin | x {LONGITUDES} {_XS} {LONG_OR_LENGTH}",
    "y_min": f"| miny bottom y1 y0 ystart minlat minlatitude latmin | y {LATITUDES} {_YS} {LAT_OR_WIDTH}",
    "x_max": "| maxx right x2 xend maxlon maxlong maxlongitude lonmax |",
    "y_max": "| maxy top y2 yend maxlat maxlatitude latmax |",
    "slots": "| maxfacilities places spaces |",
    "fixed_cost": "| openingcost setupcost sitecost fixedcosts fixkosten coûtfixe costofijo costefijo custofixo "
    "costofisso sabitmaliyet постоянныезатраты 固定成本 固定費 고정비 | rent cost miete kosten",
    "moving_cost": "| movecost relocationcost costtomove umzugskosten |",
    "may_turn": "| rotate rotatable mayrotate canrotate canturn turnable drehbar | turn rotation",
    "optional": "| mayclose canclose closable | status",
    "required": "| mandatory mustopen mustuse mustbeopen muststay mustkeep forced forceopen pflicht locked | status "
    "state inclusion facilitytype type open existing fixed keep statut estado stato durum статус 状态 状態 상태",
    "polygon": "| vertices outline wkt geometry | shape points",
    "points": "| vertices wkt geometry line coordinates corners | shape route",
    "one_way": "| einbahn sensunique |",
    "speed": "| maxspeed speedlimit |",
    "factor": "| costfactor multiplier inboundfactor |",
    "allowed_regions": "| allowedareas allowed | areas regions bays",
    "capacity": f"{_CAPACITIES} | maxdemand maxload cap maxthroughput maxvolume maxweight | throughput limit supply "
    "max maximum upperlimit storage beds",
    "kind": "| type |",
    "source": f"| source origin originname fromname fromid {_FROM} | start facility new newfacility",
    "target": f"| target destination destinationname dest toname toid {_TO} | end existing machine",
    "flows.weight": f"| flow frequency loads moves fahrten transporte closeness rating relationship {_VOLUMES} "
    f"{_WEIGHTS} | w count amount value cost rel {DEMANDS}",
    "gap": "| mingap minimumgap separation mindistance minimumdistance abstand | distance clearance",
    "distances.source": f"| source origin originname originid fromname fromid {_FROM} | "
    "customer customerid point existing client name town",
    "distances.target": f"| target destination destinationname destinationid dest toname toid {_TO} | "
    "site siteid facility store warehouse depot candidate region",
    "distance": f"| dist roaddistance drivetime traveltime {_DISTANCES} | "
    "time minutes km miles duration length cost value",
}
# A header that only contains one of these words, such as "Annual volume", ranks last.
KEYWORDS = {
    "name": f"name id {_NAMES} 名",
    "x": f"x {LONGITUDES}",
    "y": f"y {LATITUDES}",
    "x_min": f"x {LONGITUDES}",
    "y_min": f"y {LATITUDES}",
    "weight": f"weight {_WEIGHTS} {_VOLUMES} {DEMANDS} pallets parcels tonnes tons orders calls deliveries shipments",
    "source": "from origin source",
    "target": "to destination target",
    "distance": f"distance time minutes {_DISTANCES}",
    "capacity": _CAPACITIES,
    "required": f"status built {MUST_STAY}",
    "width": "width",
    "depth": "depth",
}

STATES = "state province prov statecode statename st bundesland provincia estado département prefecture 省 都道府県"
COUNTRIES = (
    "country countrycode countryname nation iso iso2 iso3 land staat pays país paese kraj ülke страна країна 国家 "
    "國家 国 국가"
)
POSITIONS = "coordinates coords latlon latlng latlong lonlat lnglat longlat gps position location geometry geom wkt xy"
TOTALS = (
    "total totals subtotal sum sums σ ∑ summe gesamt insgesamt somme totaux suma totales soma totale somma totaal som "
    "summa razem celkem toplam итого всего сумма разом 合计 总计 合計 總計 総計 計 합계 المجموع"
)
YES = "yes y true 1 x ✓ ✔ ja j oui sí sim tak ano evet да так 是 はい 예 wahr vrai verdadero vero doğru истина"
NO = "no n false 0 - nein non não nee nej nie ne hayır нет ні 否 いいえ 아니오 falsch faux falso yanlış ложь"

# What a file, a sheet, a title or a kind of row is called.
CUSTOMERS = (
    "customer customers client clients demand consumers patients pupils incidents calls kunde kunden bedarf clientes "
    "cliente clienti klanten klienci müşteri müşteriler клиент клиенты 客户 需求 顧客 需要 고객"
)
CANDIDATES = (
    "candidate candidates potential possible proposed options kandidaten potenzielle candidats candidatos aday "
    "adaylar кандидаты 候选 备选 候補 후보"
)
SUPPLIERS = (
    "supplier suppliers supply vendor vendors sources plants factories lieferant lieferanten fournisseur fournisseurs "
    "proveedor proveedores fornecedores fornitori leveranciers tedarikçiler поставщики 供应商 仕入先 공급업체"
)
DEPOTS = (
    "depot depots warehouse warehouses center centers centre centres dc dcs hub hubs stations facility facilities "
    "sites lager standorte entrepôts almacenes depósitos magazzini depolar склады 仓库 倉庫 창고"
)
CURRENT = (
    "existing current fixed open present today old bestehende aktuelle actuels existants actuales existentes "
    "mevcut текущие 现有 既存 기존"
)
NEW = "new neue neu nouveaux nouvelles nuevos nuevas novos nuovi nieuwe yeni новые 新设 新規 신규"
MOVABLE = "movable moveable move mobile relocate beweglich"
IMMOVABLE = "fixed pinned locked immovable stays monument fest ortsfest fixe fijo fisso sabit 固定 고정"
AREAS = "areas regions bays site sites slots plots standorte flächen emplacements sitios площадки"
ITEMS = (
    "existing fixed machines machine equipment departments layout points towns cities villages districts stores shops "
    "maschinen máquinas macchine makineler станки 设备 設備"
)
TRAFFIC = (
    "flow flows trips traffic loads moves volume volumes quantity closeness relationship relationships rel routings "
    "routes materialfluss transporte fahrten menge flux flujo flujos fluxo flussi akış потоки 物流量 流量"
)
LENGTHS_OF_TRIPS = (
    f"distance distances dist time times minutes min km miles metres meters mileage entfernungen fahrzeiten "
    f"distancias distanze tiempos temps расстояния {_DISTANCES}"
)
PRICES = "cost costs price prices rate rates kosten coût coûts costo costos coste"
KINDS = "type kind role category status typ art tipo tür тип 类型 種別"
PARTS = (
    "part product item sku job article order family material teil artikel produkt pièce produit pieza producto parça "
    "ürün деталь изделие 零件 产品 品番 品名 部品 製品 부품"
)
# What a figure is counted over, and what a mass is counted in.
PERIODS = {
    "hour": "hour hourly stunde heure hora",
    "shift": "shift schicht turno vardiya смену",
    "day": "day daily tag täglich jour día dia giorno günlük день сутки 每天 每日 日均",
    "week": "week weekly wk kw woche wöchentlich semaine semana semanal settimana haftalık неделю неделя 周 週",
    "month": "month monthly monat monatlich mois mes mensual mese aylık месяц 月",
    "year": "year yearly annual annum yr jahr jährlich jahresbedarf jahresmenge annuel année año "
    "anual anno yıllık год 年",
}
MASSES = {"kg": "kg kilograms кг 公斤", "t": "t tonne tonnes ton tons tonnen т 吨 トン", "lb": "lb lbs pounds"}
CALENDAR = (
    "period quarter q date jan feb mar apr may jun jul aug sep sept oct nov dec january february march april june july "
    "august september october november december"
)
