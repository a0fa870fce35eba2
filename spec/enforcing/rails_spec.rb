# frozen_string_literal: true

require "json"

RSpec.describe "In the example application", :rails, :slow, :subprocess do
  shop = "#{Subprocess::ROOT}/examples/shop"

  # Each example's description, and its failure or `nil`.
  define_method(:results_of) do |*files, **env|
    command = [RbConfig.ruby, "-W0", "-I#{Subprocess::ROOT}/lib", *Subprocess::RSPEC, "--format",
               "json", *files]
    output, errors, = Open3.capture3(env.transform_keys(&:to_s), *command, chdir: shop)
    examples = JSON.parse(output).fetch("examples")
    raise output + errors if examples.empty?

    examples.to_h { |example| [example["full_description"], example.dig("exception", "message")] }
  end

  it "the suite passes with every protocol enforced" do
    expect(results_of("spec").compact).to eq({})
  end

  {
    request_in_transaction: "No side effects", job_after_create: "No side effects",
    mail_in_savepoint: "No side effects", breach_in_rescue: "No side effects",
    unauthorized_write: "Authorize before", rescued_refusal: "Authorize before",
    repeated_query: "No repeated queries", write_in_get: "No writes in GET",
    query_in_view: "Views send no", gateway_from_controller: "Pay only through",
    wrong_token: "the(:token)"
  }.each do |bug, protocol|
    it "the bug #{bug} is reported at its own line" do
      line = File.readlines("#{shop}/spec/bugs/#{bug}.rb")
        .index { |text| text.include?("# here") } + 1
      expect(results_of("spec/requests/orders_spec.rb", "spec/requests/payment_spec.rb",
                        BUG: bug.to_s).values.compact)
        .to include(include(protocol).and(match(%r{^ +got .*\n +at \S+/bugs/#{bug}.rb:#{line}$})))
    end
  end

  describe "no_side_effects_in_transactions" do
    before(:context) do
      @results = results_of("#{__dir__}/../fixtures/side_effects.rb", PROTOCOLS: "transactions")
    end

    it "catches each kind of side effect" do
      caught = @results.select { |description, _| description.end_with?("is caught") }
      expect(caught).to have_attributes(size: be > 40)
      found = caught.reject do |_, failure|
        failure&.start_with?("This test broke an enforced protocol")
      end
      expect(found).to eq({})
    end

    it "raises no false alarm" do
      found = @results.select do |description, failure|
        failure && description.end_with?("is allowed")
      end
      expect(found).to eq({})
    end

    it "works in Minitest, with transactional tests" do
      env = { "RAILS_ENV" => "test" }
      output, = run_ruby("-W0", "a_test.rb", env:, files: { "a_test.rb" => <<~RUBY })
        require "#{shop}/config/environment"
        require "minitest/autorun"
        require "object_protocol/minitest"
        require "object_protocol/rails"
        load "#{shop}/db/schema.rb"
        class ShopTest < ActiveSupport::TestCase
          include ActiveRecord::TestFixtures
          enforce_protocol ObjectProtocol::Rails.no_side_effects_in_transactions
          test("after") { assert Order.create!(product: Product.new) && Order.connection.transaction_open? }
          test("inside") { assert(Order.transaction { ShippingJob.perform_later(1) }) }
        end
      RUBY
      expect(output).to include("ShopTest#test_inside",
                                "2 runs, 2 assertions, 1 failures, 0 errors")
    end

    it "loads no part of Rails" do
      output, = run_ruby("-e", <<~RUBY)
        require "logger"
        %w[active_record active_job action_mailer].each { require _1 }
        before = $LOADED_FEATURES.dup
        require "object_protocol/rails"
        %i[no_side_effects_in_transactions no_repeated_queries no_writes_in_get_requests].each do |name|
          ObjectProtocol.enforce(ObjectProtocol::Rails.public_send(name))
        end
        ObjectProtocol.unit("a") { nil }
        libraries = %r{/(active_|action_|rails/|mail[/.]|sidekiq|excon|http|typhoeus|delayed)}
        print ($LOADED_FEATURES - before).grep(libraries).grep_v(/object_protocol/)
      RUBY
      expect(output).to eq("[]")
    end
  end
end
