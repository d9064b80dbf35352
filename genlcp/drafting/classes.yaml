# The classes into which a draft sorts vehicles, and the figures that it assumes where an export has none.
# To use your own: genlcp --print-classes > my-classes.yaml, edit that file, and add --classes my-classes.yaml to --draft.
#
# A vehicle is of the first class in this file that has one of its `words` in the vehicle's class or description. One of
# the `loose_words`, such as truck, counts only if no other cell of the row has a word of an earlier class. If no word fits,
# the `models` are tried. A machine that still has no class is of the first whose `most_hp` is above its horsepower.
#
# Capitals, accents and punctuation do not matter. A * ends a word that may go on, and `a + b` needs both, in any order.
# A vehicle is kept out of a class by a word of `not_with` anywhere in its row, or by a horsepower outside `least_hp` to
# `most_hp`.
#
# life           years                       price     US dollars of price_year
# life_miles     the miles that end a life   resale    the share of the price paid that a sale earns at the end of its life
# miles          miles a year                mpg       miles to the US gallon
# by_hours       true for a machine, whose meter counts hours
# criticality    how much a breakdown matters, against 1 for a pickup. It multiplies the urgency of replacing one that is overdue
# hybrid_premium the extra price of a hybrid one
# electric       the extra price of an electric one, its kWh a mile, and whether it needs a fast charger
#
# A figure with no entry under `sources` is our own assumption. Seattle's and Toronto's figures are medians of those
# cities' published fleet lists and of Seattle's auction results, with the rows model-labelled by their descriptions.

price_year: 2013

classes:
  Attachment:
    words: [attachment*, att, implement, claw bucket]
    not_with: [truck*, trk, pickup*, tractor*, with, w]
    life: 12
    price: 12000
    resale: 10%
    criticality: 0.5
  Fireboat:
    words: [fireboat, fire boat, boat fire, feuerloschboot, bateau pompe]
    life: 30
    price: 3000000
    resale: 5%
    criticality: 4
    by_hours: true
  Trailer:
    words: [trailer*, trlr, trl, remorque, anhanger, remolque, reboque, semi reboque, message board, arrow board]
    not_with: [generat*, hp, tractor + truck, hitch, tow* + trailer*]
    life: 15
    price: 14100
    resale: 30%
    criticality: 0.5
    sources:
      life: 10 to 15 years in two US cities' policies; 15 in Seattle and Toronto
      price: &seattle Seattle's median of 2010 to 2015
      resale: &auctions Seattle's auctions of 2015 to 2017
  Ambulance:
    not_with: &staff [supervisor, supv, foreman, inspector, suv, sedan, crew + f 150, crew + f 250, crew + f 350, bus stop, 1 2 ton]
    words: [ambulan*, medic, aid van, aid car, rettungswagen, krankenwagen, rtw, ktw, vsav]
    life: 7
    life_miles: 100000
    price: 143000
    resale: 3%
    criticality: 4
    miles: 15000
    mpg: 8
    fuel: diesel
    sources: {life: 8 years in two US cities' policies; 6 in Seattle, life_miles: &policies two US cities' policies, price: *seattle, resale: *auctions}
  Fire engine:
    words: [pumper, fire engine, fire truck, fire apparatus, fire + aerial, fire + ladder, ladder truck, tiller*, quint, heavy rescue, gpm,
            fourgon pompe, fourgon incendie, loschfahrzeug, drehleiter, hlf, autobomba, bomberos + camion, auto bomba]
    life: 16
    price: 617600
    resale: 3%
    criticality: 4
    miles: 6000
    mpg: 4
    fuel: diesel
    sources: {life: 10 to 15 years in two US cities' policies; 17 in Seattle, price: *seattle, resale: *auctions}
  Sweeper:
    not_with: *staff
    least_hp: 60
    words: [sweep*, swp, swpr, balayeuse, kehrmaschine, barredora, varredeira, varredora]
    life: 8
    price: 275600
    resale: 24%
    miles: 6000
    mpg: 3.3
    fuel: diesel
    sources: {life: 10 years in two US cities' policies; 8 in Seattle and Toronto, price: *seattle, resale: *auctions}
  Refuse truck:
    not_with: *staff
    words: [refuse, garbage, packer, pack + cuyd, pack + yd, rear load*, rearload*, side load*, sideload*, recycling + truck, trash + truck, rcv, benne + ordures, bom,
            mullwagen, mullfahrzeug, abfallsammelfahrzeug, recolector, basura, lixo, compactador + caminhao]
    life: 8
    life_miles: 100000
    price: 250000
    resale: 22%
    criticality: 2
    miles: 12000
    mpg: 2.5
    fuel: diesel
    electric: {premium: 40%, kwh: 4, fast: true}
    sources:
      life: 8 to 10 years in two US cities' policies; 7 in Seattle and 5 to 6 in Toronto
      life_miles: *policies
      resale: *auctions
      mpg: &afdc the Alternative Fuels Data Center's national average
      electric: Des Moines paid about $705,000 in 2022, over $200,000 more than for a diesel one
  Motorcycle:
    words: [motorcycle*, motorbike, scooter*, moto, motorrad, motocicleta, ciclomotor]
    models: [harley*, flht*, electra glide]
    life: 6
    price: 25000
    resale: 15%
    miles: 4000
    mpg: 40
  Bicycle:
    words: [bicycle*, bike, velo, fahrrad, pedelec, bicicleta]
    life: 6
    price: 1200
    resale: 5%
    criticality: 0.5
  Police patrol:
    words: [patrol*, interceptor, pursuit, cruiser + police, police + car, police + sedan, police + suv, police + marked, squad car, ppv, k 9,
            patrouille, streifenwagen, patrulla, patrulha]
    not_with: [boat]
    models: [crown vic*]
    life: 5
    life_miles: 100000
    price: 47300
    resale: 6%
    criticality: 2
    miles: 16000
    mpg: 14
    electric: {premium: 25%, kwh: 0.5}
    sources: {life: 4 to 6 years in two US cities' policies; 5 in Seattle, life_miles: *policies, price: *seattle, resale: *auctions}
  School bus:
    models: [blue bird, bluebird, thomas + saf, ic bus]
    words: [school + bus*, schoolbus, scolaire + car, scolaire + bus, schulbus, escolar]
    life: 14
    price: 110000
    resale: 5%
    criticality: 2
    miles: 12000
    mpg: 6.2
    fuel: diesel
    electric: {premium: 140%, kwh: 1.5}
    sources:
      life: &fta FTA's default useful life benchmark
      miles: *afdc
      mpg: *afdc
      electric: about $400,000 against $165,000, as reported for Highline's schools
  Minibus:
    words: [minibus*, mini bus, cutaway + bus, shuttle, paratransit, kleinbus, microbus, micro onibus, microonibus, e 350 bus, e 450 bus,
            bus + passenger]
    models: [volare, cutaway, cityline]
    life: 10
    price: 75000
    resale: 8%
    criticality: 2
    miles: 29400
    mpg: 7.1
    electric: {premium: 100%, kwh: 0.9}
    sources: {life: *fta, miles: *afdc, mpg: *afdc}
  Bus:
    not_with: *staff
    hybrid_premium: 40%
    words: [bus, buses, coach, motorcoach, double deck*, single deck*, autobus, autocar, autocarro, omnibus, onibus, linienbus, gelenkbus]
    models: [enviro*, gillig, new flyer, nfi, nabi, eldorado, el dorado, orion vii, mci, neoplan, xcelsior, novabus, prevost, nova + lfs, proterra, citaro, urbino, optare, plaxton, wright, omnicity, omnidekka, dennis, east lancs, mcv,
             jonckheere, van hool, irizar, yutong, byd + bd, marcopolo, comil, busscar, caio, maxbus, volvo + b]
    life: 14
    price: 385000
    resale: 3%
    criticality: 2
    miles: 43600
    mpg: 3.3
    fuel: diesel
    electric: {premium: 100%, kwh: 2, fast: true}
    sources:
      life: *fta
      price: $500,000 in 2022, as assumed in a study of the Pioneer Valley Transit Authority
      miles: *afdc
      mpg: *afdc
  Pickup:
    words: [pickup*, pick up, pu, ute, 1 2 ton, 3 4 ton, camioneta, caminhonete, picape, pritsche*]
    not_with: [van, promaster]
    models: [f 150, f 250, f 350, silverado, sierra, ram + 1500, ram + 2500, ram + 3500, ranger, colorado, canyon, tacoma, tundra, frontier, maverick, dakota,
             hilux, l 200, amarok, navara, d max, s 10, montana, saveiro, strada, ton ut]
    life: 10
    life_miles: 100000
    price: 40700
    resale: 25%
    miles: 11500
    mpg: 17.5
    electric: {premium: 25%, kwh: 0.5}
    sources: &light {life: 8 to 10 years in two US cities' policies; 10 in Seattle and Toronto, life_miles: *policies, price: *seattle, resale: *auctions, miles: *afdc, mpg: *afdc}
  Step van:
    words: [walkin, walk in, step van, stepvan]
    life: 12
    life_miles: 120000
    price: 99000
    resale: 17%
    miles: 8000
    mpg: 8
    electric: {premium: 70%, kwh: 1.1}
    sources: {price: Seattle's median}
  Van:
    words: [van, vans, minivan*, fourgon*, camionnette, utilitaire, vul, transporter, kastenwagen, lieferwagen, furgon*, furgao, furg, utilitario]
    not_with: [escape, explorer]
    models: [transit, sprinter, promaster, express, savana, econoline, e 150, e 250, e 350, caravan, sienna, odyssey, pacifica, uplander, astro, town country,
             nv 200, kangoo, berlingo, partner, trafic, master, jumper, jumpy, boxer, ducato, doblo, fiorino, vivaro, crafter, caddy, vito, kombi]
    life: 10
    life_miles: 100000
    price: 31700
    resale: 21%
    miles: 11500
    mpg: 17.5
    electric: {premium: 25%, kwh: 0.55}
    sources: *light
  SUV:
    words: [suv*, sport util*, crossover, 4 x 4 + wagon, gelandewagen, todoterreno, jipe]
    models: [explorer, escape, expedition, tahoe, suburban, equinox, traverse, blazer, trailblazer, captiva, yukon, durango, journey, nitro, jeep, cherokee,
             sportage, tucson, rav 4, highlander, 4 runner, cr v, cx 5, rogue, outback, forester, duster, tiguan, land rover, model y, mach e]
    life: 10
    life_miles: 110000
    price: 29700
    resale: 15%
    miles: 11500
    mpg: 20
    electric: {premium: 20%, kwh: 0.36}
    sources:
      life: &cars 8 to 12 years in two US cities' policies; 10 in Seattle and 8 in Toronto
      life_miles: *policies
      price: *seattle
      resale: *auctions
  Heavy truck:
    least_hp: 150
    words: [class 7, class 8, classs 7, cl 7, cl 8, heavy + truck, heavy duty, dump*, truck + tractor, kenworth, peterbilt, semi, vactor, vacuum, eductor, sewer, flusher, tanker, mixer + truck,
            digger derrick, truck + crane, truck + aerial, bucket, hgv, tipper, poids lourd, lkw, kipper, sattelzug*, volquete, basculante, cavalo mecanico]
    not_with: [class 2, class 3, class 4, class 5, class 6, cl 2, cl 3, cl 4, cl 5, cl 6, f 350, f 450, f 550, 3 yd, 3 yard, 1 ton]
    models: [tandem, pete, mack, actros, axor]
    life: 12
    life_miles: 120000
    price: 152800
    resale: 30%
    miles: 8000
    mpg: 5.5
    fuel: diesel
    sources: {life: &trucks 10 to 14 years in two US cities' policies; 12 in Seattle and 10 to 12 in Toronto, life_miles: *policies, price: *seattle, resale: *auctions}
  Forklift:
    words: [forklift*, fork lift, lift truck, pallet, telehandler, work platform, elevating platform, scissor, boomlift, boom lift, manlift, man lift, chariot elevateur, nacelle, gabelstapler,
            stapler, carretilla, montacargas, empilhadeira]
    life: 15
    price: 35000
    resale: 20%
    by_hours: true
  Medium truck:
    least_hp: 100
    loose_words: [truck*, trk, lorry, camion, caminhao]
    words: [flatbed, flat bed, class 3, class 4, class 5, class 6, cl 3, cl 4, cl 5, cl 6, wrecker, rollback]
    models: [f 450, f 550, f 650, e 450, c 4500, c 5500, ram + 4500, ram + 5500, npr, nqr, atego, canter, daily, cargo 816, util* body]
    life: 12
    life_miles: 120000
    price: 66600
    resale: 17%
    miles: 12400
    mpg: 6.5
    fuel: diesel
    electric: {premium: 90%, kwh: 1.3}
    sources: {life: *trucks, life_miles: *policies, price: *seattle, resale: *auctions, miles: *afdc, mpg: *afdc}
  Boat:
    words: [boat*, workboat, vessel, barge, tug, skiff, bateau, boot, barco, lancha, embarcacion]
    life: 20
    price: 50000
    resale: 20%
    by_hours: true
  Mower:
    not_with: *staff
    models: [groundsmaster, toro, jacobsen, exmark]
    words: [mower*, groomer, tondeuse, maher, rasenmaher, cortacesped, rocadeira]
    life: 8
    price: 74400
    resale: 18%
    criticality: 0.5
    by_hours: true
    sources: {life: 10 years in two US cities' policies; 7 in Seattle, price: *seattle, resale: *auctions}
  Compact loader:
    words: [skid steer, skidsteer, mini excavator, compact excavator, mini loader, compact track loader, minipelle, minibagger]
    life: 11
    price: 50000
    resale: 38%
    by_hours: true
  Loader:
    least_hp: 20
    not_with: [leaf]
    models: [cat, caterpillar, bobcat, jcb, komatsu, case + 580]
    words: [loader*, backhoe*, excavator*, grader, dozer, bulldozer, crawler, roller, paver, crane, milling, grinder, chargeuse, pelle*, tractopelle,
            radlader, bagger, excavadora, retroexcavadora, motoniveladora, escavadeira, retroescavadeira, carregadeira]
    life: 11
    price: 137000
    resale: 38%
    by_hours: true
    sources: {life: 10 years in two US cities' policies; 10 in Seattle and 12 in Toronto, price: *seattle, resale: *auctions}
  Tractor:
    words: [tractor*, tracteur, traktor, schlepper, trator]
    models: [new holland, massey*, kubota, john deere]
    life: 12
    price: 55000
    resale: 30%
    by_hours: true
  Utility cart:
    words: [cart, golf car*, club car, gator, atv, utv, utility vehicle, quad, quadriciclo]
    life: 8
    price: 12000
    resale: 15%
    criticality: 0.5
  Small equipment:
    most_hp: 200
    words: [generat*, compressor*, chipper*, pump, welder, light tower, aerator, sprayer, resurfacer, scrubber, blower, stump, pressure washer, groupe electrogene, compresseur, gerador, generador]
    life: 15
    price: 25000
    resale: 15%
    criticality: 0.5
    by_hours: true
  Sedan:
    words: [sedan*, sed, car, cars, automobile, hatch*, saloon, wagon, compact, subcompact, berline, citadine, voiture, vl, vp, pkw, limousine, kleinwagen, turismo, coche,
            automovil, automovel, passeio]
    models: [taurus, fusion, focus, fiesta, impala, cobalt, sonata, elantra, malibu, cruze, bolt, volt, charger + dodge, stratus, sebring, chrysler, civic, accord, camry, corolla, prius, yaris,
             altima, sentra, leaf, model 3, clio, zoe, twingo, megane, fluence, logan, sandero, peugeot + 208, peugeot + 308, citroen + c 3, golf, polo, passat, gol, astra, corsa,
             vectra, octavia, ibiza, onix, palio, siena, uno]
    life: 10
    life_miles: 110000
    price: 26800
    resale: 16%
    miles: 11500
    mpg: 24.2
    electric: {premium: 20%, kwh: 0.28}
    sources: {life: *cars, life_miles: *policies, price: *seattle, resale: *auctions, miles: *afdc, mpg: *afdc}

# For any vehicle that no class fits.
other: {life: 12, price: 35000, resale: 10%}
