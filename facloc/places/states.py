"""States and provinces outside the United States, whose towns GeoNames files under codes that it ships no names for.

Each entry is GeoNames' code, then the state's name, then its other names and abbreviations.
"""

STATES = {
    "AT": "01 Burgenland; 02 Carinthia, Kärnten; 03 Lower Austria, Niederösterreich, NÖ; 04 Upper Austria, "
    "Oberösterreich, OÖ; 05 Salzburg; 06 Styria, Steiermark; 07 Tyrol, Tirol; 08 Vorarlberg; 09 Vienna, Wien",
    "AU": "01 Australian Capital Territory, ACT; 02 New South Wales, NSW; 03 Northern Territory, NT; 04 Queensland, "
    "QLD; 05 South Australia, SA; 06 Tasmania, TAS; 07 Victoria, VIC; 08 Western Australia, WA",
    "BR": "01 Acre, AC; 02 Alagoas, AL; 03 Amapá, AP; 04 Amazonas, AM; 05 Bahia, BA; 06 Ceará, CE; 07 Distrito "
    "Federal, DF; 08 Espírito Santo, ES; 11 Mato Grosso do Sul, MS; 13 Maranhão, MA; 14 Mato Grosso, MT; 15 Minas "
    "Gerais, MG; 16 Pará, PA; 17 Paraíba, PB; 18 Paraná, PR; 20 Piauí, PI; 21 Rio de Janeiro, RJ; 22 Rio Grande do "
    "Norte, RN; 23 Rio Grande do Sul, RS; 24 Rondônia, RO; 25 Roraima, RR; 26 Santa Catarina, SC; 27 São Paulo, SP; "
    "28 Sergipe, SE; 29 Goiás, GO; 30 Pernambuco, PE; 31 Tocantins, TO",
    "CA": "01 Alberta, AB; 02 British Columbia, BC, Colombie-Britannique; 03 Manitoba, MB; 04 New Brunswick, NB, "
    "Nouveau-Brunswick; 05 Newfoundland and Labrador, NL, Newfoundland; 07 Nova Scotia, NS, Nouvelle-Écosse; "
    "08 Ontario, ON; 09 Prince Edward Island, PE, PEI; 10 Quebec, QC; 11 Saskatchewan, SK; 12 Yukon, YT; "
    "13 Northwest Territories, NT; 14 Nunavut, NU",
    "DE": "01 Baden-Württemberg, BW; 02 Bavaria, Bayern, BY; 03 Bremen, HB; 04 Hamburg, HH; 05 Hesse, Hessen, HE; "
    "06 Lower Saxony, Niedersachsen, NI; 07 North Rhine-Westphalia, Nordrhein-Westfalen, NW, NRW; "
    "08 Rhineland-Palatinate, Rheinland-Pfalz, RP; 09 Saarland, SL; 10 Schleswig-Holstein, SH; 11 Brandenburg, BB; "
    "12 Mecklenburg-Vorpommern, MV; 13 Saxony, Sachsen, SN; 14 Saxony-Anhalt, Sachsen-Anhalt, ST; 15 Thuringia, "
    "Thüringen, TH; 16 Berlin, BE",
    "GB": "ENG England; NIR Northern Ireland; SCT Scotland; WLS Wales, Cymru",
    "IN": "01 Andaman and Nicobar Islands, AN; 02 Andhra Pradesh, AP; 03 Assam, AS; 05 Chandigarh, CH; 07 Delhi, DL; "
    "09 Gujarat, GJ; 10 Haryana, HR; 11 Himachal Pradesh, HP; 12 Jammu and Kashmir, JK; 13 Kerala, KL; "
    "16 Maharashtra, MH; 17 Manipur, MN; 18 Meghalaya, ML; 19 Karnataka, KA; 20 Nagaland, NL; 21 Odisha, OD, Orissa; "
    "22 Puducherry, PY; 23 Punjab, PB; 24 Rajasthan, RJ; 25 Tamil Nadu, TN; 26 Tripura, TR; 28 West Bengal, WB; "
    "29 Sikkim, SK; 30 Arunachal Pradesh, AR; 31 Mizoram, MZ; 33 Goa, GA; 34 Bihar, BR; 35 Madhya Pradesh, MP; "
    "36 Uttar Pradesh, UP; 37 Chhattisgarh, CG; 38 Jharkhand, JH; 39 Uttarakhand, UK; 40 Telangana, TS, TG; "
    "41 Ladakh, LA",
    "MX": "01 Aguascalientes; 02 Baja California, BC; 03 Baja California Sur, BCS; 04 Campeche; 05 Chiapas; "
    "06 Chihuahua; 07 Coahuila; 08 Colima; 09 Ciudad de México, CDMX, DF; 10 Durango; 11 Guanajuato; 12 Guerrero; "
    "13 Hidalgo; 14 Jalisco; 15 Estado de México, Edomex; 16 Michoacán; 17 Morelos; 18 Nayarit; 19 Nuevo León, NL; "
    "20 Oaxaca; 21 Puebla; 22 Querétaro; 23 Quintana Roo; 24 San Luis Potosí, SLP; 25 Sinaloa; 26 Sonora; "
    "27 Tabasco; 28 Tamaulipas; 29 Tlaxcala; 30 Veracruz; 31 Yucatán; 32 Zacatecas",
}
