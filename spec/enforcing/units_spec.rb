# frozen_string_literal: true

RSpec.describe "A unit of work", :subprocess do
  before do
    write("lib/db.rb", ScratchProject::DB)
    write("rules.rb", ScratchProject::RULES)
  end

  # Runs the script as the application's own code, and returns all that it prints.
  def output_of(script, rules: true)
    write("app.rb", script)
    ruby("-robject_protocol", "-r./lib/db", *("-r./rules" if rules), "app.rb").all
  end

  def enforcing(protocol, script, db: "ObjectProtocol.any_instance_of(Db)")
    output_of(<<~RUBY, rules: false)
      ObjectProtocol.enforce(ObjectProtocol.new(:db, title: "Rule") { #{protocol} }.bind(db: #{db}))
      def faults(&) = ObjectProtocol.unit("one", &).map { "\#{_1.message}:\#{_1.place.line}" }.sort
      #{script}
    RUBY
  end

  ["yield", 'ENV.fetch("NO_SUCH_KEY", &block)'].each do |passing_on|
    it "names as via the action, and not a filter that is around it with #{passing_on}" do
      rule = "during_each(anyone.sends(:transaction).to(db)) { anyone.never_sends(:insert).to(db) }"
      expect(enforcing(rule, <<~RUBY)).to eq("action")
        def filter(&block)
          #{passing_on}
        end
        def action = helper
        def helper = Db.new.insert
        Db.class_eval("def transaction = filter { action }", "/gems/framework-1.0/lib/framework.rb")
        print ObjectProtocol.unit("one") { Db.new.transaction }.first.via.method
      RUBY
    end
  end

  describe "keeps nothing alive:" do
    {
      "a receiver" => "Thing.new.insert",
      "an argument" => "Db.new.insert(Thing.new, [{ key: Thing.new }])",
      "a sender" => "Thing.new.instance_eval { Db.new.insert }",
      "an extended instance" => "Thing.new.extend(Extra).insert",
      "a stubbed instance" => "Thing.new.instance_eval { def insert = self; insert }",
      "an anonymous subclass" =>
        "Class.new(Thing) { def insert = 1 }.then { _1.const_set(:ONE, _1.new) }.insert"
    }.each do |kind, code|
      it "not #{kind}" do
        expect(output_of(<<~RUBY).to_i).to be_between(1, 20)
          class Thing < Db; end
          module Extra; def insert = super; end
          kept = Thing.new
          ObjectProtocol.unit("one") do
            300.times { #{code} }
            3.times { GC.start }
            print ObjectSpace.each_object(Thing).count
          end
        RUBY
      end
    end

    it "not the value of a variable" do
      rule = "for_each(:row) { anyone.sends(:insert).to(db).with(the(:row)).once }"
      expect(enforcing(rule, <<~RUBY)).to eq("true[]")
        Row = Struct.new(:id)
        print(faults do
          300.times { |id| Db.new.insert(Row.new(id)) }
          GC.start
          print ObjectSpace.each_object(Row).count < 20
        end)
      RUBY
    end

    it "not an open file" do
      files = "ObjectProtocol.any_instance_of(File)"
      rule = "anyone.never_sends(:read).to(db).with(1)"
      expect(enforcing(rule, <<~RUBY, db: files)).to eq("[]")
        Process.setrlimit(:NOFILE, 256)
        print(faults { 2_000.times { File.open(__FILE__).read } })
      RUBY
    end
  end

  it "still sees a stubbed instance after a collection" do
    expect(output_of(<<~RUBY)).to eq("1")
      db = Db.new
      ObjectProtocol.unit("one") { def db.insert = :stub }
      GC.start
      print ObjectProtocol.unit("two") { db.insert }.size
    RUBY
  end

  it "leaves an extended instance as Marshal would find it" do
    expect(output_of(<<~RUBY)).to eq("true")
      module Extra; def insert = 1; end
      plain = Marshal.dump(Db.new.extend(Extra))
      ObjectProtocol.unit("one") { print Marshal.dump(Db.new.extend(Extra)) == plain }
    RUBY
  end

  describe "when the protocol is lifted" do
    let(:locking) do
      "anyone.sends(:lock).to(db); anyone.sends(:unlock).to(db); anyone.never_sends(:insert).to(db)"
    end

    it "is not broken by the lifting" do
      expect(enforcing(locking, <<~RUBY)).to eq("[][]")
        print(faults { Db.new.lock; ObjectProtocol.unenforced { Db.new.unlock; Db.new.insert } })
        print(faults { ObjectProtocol.unenforced { Db.new.lock }; Db.new.unlock })
      RUBY
    end

    it "is lifted on every thread from its own" do
      expect(enforcing(locking, "print(faults { ObjectProtocol.unenforced { Thread.new { " \
                                "Db.new.insert }.join } })")).to eq("[]")
    end

    it "is not lifted from another thread" do
      expect(enforcing("anyone.never_sends(:insert).to(db)", <<~RUBY)).to eq('["insert:6"]')
        print(faults do
          other = Thread.new { ObjectProtocol.unenforced { sleep } }
          Thread.pass until other.stop?
          Db.new.insert
        end)
      RUBY
    end

    it "is lifted from around it" do
      expect(enforcing(locking, "ObjectProtocol.unenforced { print(faults { Db.new.insert }) }"))
        .to eq("[]")
    end
  end

  describe "does not count as during a call" do
    let(:quiet) do
      "during_each(anyone.sends(:transaction).to(db)) { anyone.never_sends(:insert).to(db) }"
    end

    it "what a finalizer sends" do
      expect(enforcing(quiet, <<~RUBY)).to eq("ran[]")
        finalizer = proc { Db.new.insert; $ran = true }
        print(faults do
          Db.new.transaction do
            100.times { ObjectSpace.define_finalizer(Object.new, finalizer) }
            GC.start
            print "ran" if $ran
          end
        end)
      RUBY
    end

    it "what a signal handler sends" do
      expect(enforcing(quiet, <<~RUBY)).to eq("row[]")
        trap(:USR1) { print Db.new.insert }
        print(faults { Db.new.transaction { Process.kill(:USR1, $$); sleep(0.05) } })
      RUBY
    end
  end

  describe "has a finding" do
    it "for each value that breaks a rule" do
      rule = "for_each(db) { anyone.sends(:lock).to(db); anyone.sends(:unlock).to(db) }"
      expect(enforcing(rule, "print(faults do\n Db.new.lock\n Db.new.lock\n end)"))
        .to eq('["unlock:4", "unlock:5"]')
    end

    it "for each transaction that uses one helper, and one for all that trigger one callback" do
      rule = "during_each(anyone.sends(:transaction).to(db)) { anyone.never_sends(:insert).to(db) }"
      expect(enforcing(rule, <<~RUBY)).to eq("[[3, 4, 2], [3, 5, 1]]")
        def helper = Db.new.insert
        def one = Db.new.transaction { helper }
        def other = Db.new.transaction { helper }
        found = ObjectProtocol.unit("all") do
          one
          one
          other
        end
        print found.map { [_1.place.line, _1.via.line, _1.times] }
      RUBY
    end

    it "with its source, value and advice" do
      expect(output_of('puts ObjectProtocol.unit("mine") { Db.new.insert("x") }')).to eq(<<~TEXT)
        No insert
          app.rb:1
            1 | puts ObjectProtocol.unit("mine") { Db.new.insert("x") }
            sent :insert to db ("x"), once in 1 test, such as: mine
            Use the importer.
      TEXT
    end

    it "of no verdict, and raises nothing, when checking fails" do
      rule = "anyone.never_sends(:insert).to(db).with(->(_) { raise IOError })"
      expect(enforcing(rule, "print(faults { print Db.new.insert(1) })"))
        .to eq('row["no verdict:1"]')
    end
  end

  it "lets the block's own error through" do
    expect(output_of('ObjectProtocol.unit("one") { raise IOError, "mine" }'))
      .to include("mine (IOError)")
  end

  it "refuses a misspelt option" do
    expect(output_of("ObjectProtocol.enforce(NoInsert, warn_only: true)"))
      .to include("The only one is only_warn: true")
  end

  describe "with a participant that is bound by name" do
    def by_name(script, name: "Late", options: "")
      enforcing("anyone.never_sends(:insert).to(db)", script,
                db: "ObjectProtocol.any_instance_of(#{name.dump}#{options})")
    end

    it "sees a class that is defined in the middle of it" do
      expect(by_name("print(faults { class Late < Db; end; Late.new.insert })"))
        .to eq('["insert:3"]')
    end

    it "follows the name through reloading" do
      expect(by_name(<<~RUBY, name: "Db")).to eq('[]["insert:7"]')
        print(faults { nil })
        Object.send(:remove_const, :Db)
        print(faults do
          Object.const_set(:Db, Class.new { def insert = 1 })
          Db.new.insert
        end)
      RUBY
    end

    it "follows a constant that holds one object" do
      script = "print(faults { module Store; def self.insert = 1; end; Store.insert })"
      expect(enforcing("anyone.never_sends(:insert).to(db)", script,
                       db: 'ObjectProtocol.constant("Store")')).to eq('["insert:3"]')
    end

    it "loads nothing" do
      expect(by_name('autoload :Late, "no such file"; print(faults { nil })')).to eq("[]")
    end

    it "doubts a name that nothing defines" do
      expect(by_name("faults { nil }")).to include("bound to the name Late", "optional: true")
    end

    it "has no doubt if the name is optional" do
      expect(by_name("faults { nil }", options: ", optional: true")).to eq("")
    end
  end

  it "doubts a class that has been reloaded" do
    rule = "anyone.never_sends(:insert).to(db)"
    expect(enforcing(rule, <<~RUBY)).to include('any_instance_of("Db")')
      Object.send(:remove_const, :Db)
      load "./lib/db.rb"
      faults { Db.new.insert }
    RUBY
  end

  it "doubts a module function that is called through extend" do
    script = "faults { Class.new { extend Math; sqrt(4) }.then { $kept = _1 } }"
    expect(enforcing("anyone.never_sends(:sqrt).to(db)", script, db: "Math"))
      .to include("a bare sqrt goes to the caller's own copy")
  end

  it "is each request of the middleware, for its own thread" do
    logged = %r{\A200\nobject_protocol: No insert\n  app.rb:5\n.*once in 1 test, such as: GET /a}m
    expect(output_of(<<~RUBY)).to match(logged)
      require "rack"
      require "stringio"
      application = lambda do |_env|
        Thread.new { Db.new.insert }.join
        Db.new.insert
        [200, {}, []]
      end
      stack = Rack::Builder.app { use ObjectProtocol::Middleware; run application }
      response = Rack::MockRequest.new(stack).get("/a")
      puts response.status, response.errors
    RUBY
  end
end
