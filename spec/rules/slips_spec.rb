# frozen_string_literal: true

RSpec.describe "A slip in a rule", :subprocess do
  before do
    write("lib/shop.rb", <<~RUBY)
      class Order
        def publish = Mailer.receipt
      end

      class Mailer
        def self.respond_to_missing?(name, _all) = public_method_defined?(name, false)
        def self.method_missing(name) = respond_to?(name) ? :later : super
        def receipt = nil
      end
    RUBY
  end

  def write_rule(line) = write("rule.rb", "ObjectProtocol.rule(:slip) { #{line} }")

  def write_spec(head)
    write("a_spec.rb", <<~RUBY)
      #{head}
      RSpec.describe("A") { it { require "./lib/shop"; Order.new.publish } }
    RUBY
  end

  def command(line)
    write_rule(line)
    write_spec("")
    object_protocol("check", "--require", "rule.rb", "--only", "slip", *executable(:rspec),
                    "a_spec.rb")
  end

  def suite(line, enforcing = "ObjectProtocol.enforce :slip")
    write_rule(line)
    write_spec("require 'object_protocol/rspec'; require './rule'; #{enforcing}")
    ruby(*Subprocess::RSPEC, "a_spec.rb")
  end

  def only_warn_of(*words) = have_attributes(status: 0, err: include("false positive", *words))

  misspelt_class = 'anyone.never_sends(:publish).to(any_instance_of("Ordre"))'
  misspelt_method = 'anyone.never_sends(:publsh).to(any_instance_of("Order"))'

  {
    misspelt_class => "Did you mean Order?",
    misspelt_method => "could never fail; did you mean :publish?",
    'anyone.never_sends(:reciept).to(constant("Mailer"))' => "did you mean :receipt?",
    'anyone.never_sends(:publish).to(any_subclass_of("Order"))' => "write any_instance_of(Order)",
    'during_each(anyone.sends(:publsh).to(any_instance_of("Order"))) ' \
    '{ anyone.never_sends(:receipt).to(constant("Mailer")) }' => "did you mean :publish?"
  }.each do |line, fix|
    it "fails the command and a suite: #{line}" do
      expect(command(line)).to have_attributes(status: 2, all: include("no verdict", fix))
      expect(suite(line)).to have_attributes(status: 1, all: include(fix))
    end
  end

  { "class" => misspelt_class, "method" => misspelt_method }.each do |what, line|
    it "fails for a #{what} though only a forked worker has run tests" do
      write_rule(line)
      write("a.rb", <<~RUBY)
        %w[object_protocol ./rule].each { require _1 }
        ObjectProtocol.enforce :slip
        Process.wait(fork { ObjectProtocol.unit("a") { require "./lib/shop" } })
      RUBY
      expect(ruby("a.rb")).to have_attributes(status: 1, err: include("no verdict"))
    end
  end

  it "fails though warnings are off" do
    enforcing = "ObjectProtocol.on_potential_false_positives = :nothing; " \
                "ObjectProtocol.enforce :slip"
    expect(suite(misspelt_class, enforcing).status).to eq(1)
  end

  it "only warns under only_warn" do
    expect(suite(misspelt_class, "ObjectProtocol.enforce :slip, only_warn: true"))
      .to only_warn_of("Ordre")
  end

  it "only warns in a plain protocol" do
    enforcing = "ObjectProtocol.enforce(ObjectProtocol.new(:o) { anyone.never_sends(:a).to(o) })" \
                " { { o: ObjectProtocol.any_instance_of('Ordre') } }"
    expect(suite("", enforcing)).to only_warn_of("Ordre")
  end

  it "only warns of a name that is near no other" do
    expect(suite('anyone.never_sends(:refund).to(any_instance_of("Order"))'))
      .to only_warn_of("could never fail")
  end

  it "only warns of a class that these tests have not loaded" do
    write("lib/border.rb", "class Border; end")
    expect(suite('anyone.never_sends(:close).to(any_instance_of("Border"))'))
      .to only_warn_of("Border")
  end

  it "only warns of a method that a subclass has, which these tests have not loaded" do
    write("lib/rush.rb", "class Rush < Order; def self.publish = nil; end")
    expect(suite('anyone.never_sends(:publish).to(any_subclass_of("Order"))'))
      .to only_warn_of("could never fail")
  end

  describe "in the name of a table", :rails, :slow do
    def suite_for(table)
      suite("anyone.never_sends(ObjectProtocol::Rails.query(table: #{table.dump}))", <<~RUBY)
        %w[logger active_record object_protocol/rails].each { require _1 }
        ActiveRecord::Base.establish_connection(adapter: "sqlite3", database: ":memory:")
        %w[cards carts].each { ActiveRecord::Base.connection.create_table(_1) }
        ObjectProtocol.enforce :slip
        RSpec.describe("B") { it { ActiveRecord::Base.connection.execute("SELECT * FROM cards") } }
      RUBY
    end

    it "fails if the database has no such table" do
      expect(suite_for("card")).to have_attributes(status: 1, all: include('mean "cards"?'))
    end

    it "only warns of a table that these tests have not queried" do
      expect(suite_for("carts")).to only_warn_of("carts")
    end
  end

  describe "that names the instances of a class which takes their messages" do
    %w[:receipt any_message].each do |messages|
      it "warns for #{messages}" do
        expect(suite("code_in('lib').never_sends(#{messages}).to(any_instance_of('Mailer'))"))
          .to only_warn_of("any_subclass_of(Mailer)")
      end
    end

    it "is none if anyone is the sender, since an instance gets the message in the end" do
      expect(suite("anyone.never_sends(:receipt).to(any_instance_of('Mailer'))").err)
        .not_to include("false positive")
    end
  end
end
