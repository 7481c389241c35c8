import type { Device, Topic } from './vocabulary.js';

// Words are matched by their stems, and `_` joins a pair of words. A sure word names its topic
// alone. A hint also has other meanings, so it takes two.
export const TOPIC_WORDS: Record<Topic, { sure: string; hints: string }> = {
  anime: {
    sure: `anime manga manhwa manhua webtoon otaku weeb waifu husbando cosplay vtuber hololive
      naruto one_piece dragon_ball jujutsu shonen shounen shoujo seinen isekai ghibli crunchyroll
      demon_slayer evangelion light_novel scanlation doujin jojo mecha アニメ аниме`,
    hints: 'senpai kawaii chibi japanese seasonal chapter episode sub dub bleach titan arc',
  },
  art: {
    sure: `art artwork drawing painting painter illustration illustrator sketch sketchbook doodle
      watercolor watercolour photography photographer blender procreate photoshop graphic_design
      animator sculpture sculpting pottery ceramics calligraphy crochet knitting embroidery sewing
      poetry poet writer creative_writing typography fanart kunst zeichnen dessin dibujo arte`,
    hints: `artist creative design designer commission critique portfolio craft canvas ink brush
      gallery camera lens render palette colour color writing draft handmade`,
  },
  business: {
    sure: `business entrepreneur entrepreneurship startup marketing ecommerce dropshipping stock_market
      stocks investing investor forex finance financial freelance freelancer real_estate dividend
      options_trading day_trading side_hustle seo saas accounting budgeting reselling etf career`,
    hints: `trading trader founder money income profit sales client market portfolio revenue
      networking job resume hiring wealth tax savings brand funding`,
  },
  crypto: {
    sure: `crypto cryptocurrency bitcoin btc ethereum eth solana blockchain nft defi web3 airdrop
      altcoin memecoin dao stablecoin tokenomics smart_contract binance metamask hodl dex onchain`,
    hints: 'token coin mint wallet staking holder whitelist mining chain yield protocol validator',
  },
  education: {
    sure: `study homework exam university college student tutor tutoring math mathematics physics
      chemistry biology calculus algebra science language_learning language_exchange grammar thesis
      gcse ielts toefl pomodoro academic education philosophy astronomy phd school vocabulary
      lernen studium estudiar estudos devoirs`,
    hints: `learn learner course class lesson teacher history research revision notes practice
      fluent native lecture degree test grade`,
  },
  entertainment: {
    sure: `movie film cinema netflix tv television sitcom marvel star_wars disney comic book_club
      novel kdrama cartoon podcast youtuber watch_party harry_potter doctor_who books documentary
      celebrity theatre theater comedy película filme kino`,
    hints: `show series episode fandom spoiler watch streamer twitch youtube horror reading reader
      author season director binge fiction`,
  },
  fitness: {
    sure: `fitness gym workout bodybuilding powerlifting weightlifting calisthenics yoga cardio
      weight_loss nutrition crossfit marathon meditation wellness mental_health pilates deadlift
      squat lifter jogging`,
    hints:
      'health healthy training exercise diet muscle lifting running runner strength habit sleep',
  },
  food: {
    sure: `food foodie cooking recipe baking baker chef cuisine kitchen barbecue bbq sourdough vegan
      vegetarian restaurant espresso cocktail pastry dessert culinary kochen cocina receta`,
    hints: 'coffee tea meal dinner bread wine beer brewing grill dish pizza eat tasting spicy',
  },
  gaming: {
    sure: `gaming gamer videogame esports minecraft fortnite roblox valorant csgo cs2 counter_strike
      overwatch dota apex warzone call_duty league_legends rocket_league genshin pokemon zelda
      nintendo playstation xbox steam mmo mmorpg fps speedrun smp lfg scrim warcraft destiny
      terraria gta pubg osu elden_ring rainbow_six chess multiplayer gameplay modpack battle_royale
      roguelike gacha tarkov runescape sims juegos jogos jeux zocken spiele игры ゲーム`,
    hints: `clan guild raid ranked squad pvp pve mod tournament survival player play lobby boss loot
      quest console teammate indie rpg matchmaking`,
  },
  music: {
    sure: `music musician song songwriter singer singing guitar piano drummer bassist hip_hop rap
      rapper edm techno jazz kpop lofi dj beatmaker ableton fl_studio spotify playlist album vinyl
      karaoke synth orchestra concert composer musik musique música музыка`,
    hints: 'band producer beat track mixing mastering metal rock pop vocal listening genre lyrics',
  },
  roleplay: {
    sure: `roleplay roleplayer rp role_play dnd dungeons_dragons ttrpg tabletop pathfinder warhammer
      dungeon_master game_master worldbuilding larp fivem literate`,
    hints: 'character lore campaign oc fantasy kingdom faction dice storyline adventure realm plot',
  },
  social: {
    sure: `hangout hang_out make_friends new_friends meet_people new_people socialize socialise
      friendship chill meme dating lounge vibe freunde amigos amis общение`,
    hints: 'friend chat talk social cozy giveaway meet conversation vent wholesome vc lonely',
  },
  sports: {
    sure: `sport football soccer basketball baseball hockey tennis cricket rugby golf nba nfl nhl mlb
      ufc mma boxing wrestling premier_league volleyball formula_1 f1 skateboarding cycling
      olympics matchday fußball fútbol futebol`,
    hints: 'league match team supporter transfer playoff score fixture stadium coach cup athlete',
  },
  technology: {
    sure: `technology tech programming programmer coding software javascript typescript python java
      linux cybersecurity devops open_source machine_learning ai llm hardware homelab arduino
      raspberry_pi robotics electronics webdev gamedev frontend backend api pc_building sysadmin
      computer github sql kubernetes docker programmieren programación`,
    hints: `developer dev bot hosting hacking engineer data app bug framework library cloud network
      gpu keyboard compiler rust`,
  },
  travel: {
    sure: `travel traveler traveller backpacking hiking hiker camping nomad tourism expat itinerary
      vacation road_trip hostel wanderlust trekking mountaineering outdoors reisen voyage viajes`,
    hints: 'trip flight visa abroad destination trail hotel explore country passport mountain',
  },
  vehicles: {
    sure: `car automotive motorcycle motorbike jdm bmw toyota honda porsche tesla truck aviation
      aircraft supercar motorsport vehicle turbo offroad autos voiture coches`,
    hints: 'engine garage drift racing driver tuning mechanic ride rider wheel pilot detailing',
  },
};

export const DEVICE_WORDS: Record<Device, string> = {
  desktop: 'pc desktop laptop windows mac macos linux',
  mobile: 'mobile phone android ios iphone ipad tablet',
  console: 'console playstation ps4 ps5 psn xbox nintendo switch',
};

/** The languages of Discord's own interface. */
export const LANGUAGE_CODES = `bg cs da de el en es fi fr hi hr hu id it ja ko lt nl no pl pt ro ru
  sv th tr uk vi zh`;
